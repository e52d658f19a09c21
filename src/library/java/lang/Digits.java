package java.lang;

import stryker.Deliberate;
import stryker.NoEntry;
import stryker.Text;

/** Numbers as decimal text. Negative values do the work, since they reach one further. */
final class Digits {
    @NoEntry
    static final class OfInt extends Text {
        private final int number;

        OfInt(int number) {
            this.number = number;
        }

        public char[] chars() {
            return of(number, new char[11]);
        }
    }

    @NoEntry
    static final class OfLong extends Text {
        private final long number;

        OfLong(long number) {
            this.number = number;
        }

        public char[] chars() {
            return of(number, new char[20]);
        }
    }

    //repeat int long
    private static char[] of($type number, char[] buffer) {
        $type rest = number < 0 ? number : -number;
        int start = buffer.length - 1;
        for (int i = 1; i < buffer.length; i++) {
            if (rest != 0) start = buffer.length - i;
            buffer[buffer.length - i] = (char) ('0' - rest % 10);
            rest /= 10;
        }
        if (number < 0) buffer[--start] = '-';
        return Chars.slice(buffer, start, buffer.length);
    }

    //end
    @Deliberate
    static long parse(String text, long min, long max) {
        if (text == null) throw new NumberFormatException(String.unknown());
        char[] chars = text.units();
        boolean signed = chars.length > 1 && (chars[0] == '-' || chars[0] == '+');
        boolean negative = signed && chars[0] == '-';
        boolean valid = chars.length > 0;
        long value = 0;
        for (int i = 0; i < chars.length; i++) {
            if (i == 0 && signed) continue;
            int digit = Character.decimal(chars[i]);
            if (digit < 0 || value < -922337203685477580L) valid = false;
            value = (value << 3) + (value << 1) - digit;
            if (value > 0) valid = false;
        }
        if (!valid || value < (negative ? min : -max)) throw new NumberFormatException(String.unknown());
        return negative ? value : -value;
    }

    /** The unsigned digits in base 2, 8 or 16, for 1, 3 or 4 bits a digit. */
    static String unsigned(long number, int width, int bits) {
        char[] buffer = new char[(width + bits - 1) / bits];
        int start = buffer.length - 1;
        for (int i = 0; i < buffer.length; i++) {
            int digit = (int) (number >>> i * bits) & (1 << bits) - 1;
            if (digit != 0) start = buffer.length - 1 - i;
            buffer[buffer.length - 1 - i] = (char) (digit < 10 ? '0' + digit : 'a' - 10 + digit);
        }
        return new String(buffer, start, buffer.length - start);
    }
}
