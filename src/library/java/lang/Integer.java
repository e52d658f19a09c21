package java.lang;

import stryker.Entry;

@Entry
public final class Integer extends Number implements Comparable<Integer> {
    private final int value;

    public static final int MIN_VALUE = 0x80000000;
    public static final int MAX_VALUE = 0x7fffffff;
    public static final int SIZE = 32;
    public static final int BYTES = 4;

    public Integer(int value) { this.value = value; }

    public static Integer valueOf(int value) { return new Integer(value); }
    public int intValue() { return value; }
    public long longValue() { return value; }
    public float floatValue() { return value; }
    public double doubleValue() { return value; }
    public boolean equals(Object other) { return other instanceof Integer && value == ((Integer) other).value; }
    public int hashCode() { return hashCode(value); }
    public static int hashCode(int value) { return value; }
    public String toString() { return String.valueOf(value); }
    public static String toString(int value) { return String.valueOf(value); }
    public int compareTo(Integer other) { return compare(value, other.value); }
    public static int compare(int a, int b) { return a < b ? -1 : a == b ? 0 : 1; }
    public static int parseInt(String text) { return (int) Digits.parse(text, MIN_VALUE, MAX_VALUE); }
    public static Integer valueOf(String text) { return new Integer(parseInt(text)); }
    public static int sum(int a, int b) { return a + b; }
    public static int min(int a, int b) { return Math.min(a, b); }
    public static int max(int a, int b) { return Math.max(a, b); }
    public static int signum(int a) { return compare(a, 0); }
    public static int compareUnsigned(int a, int b) { return compare(a ^ MIN_VALUE, b ^ MIN_VALUE); }
    public static String toBinaryString(int a) { return Digits.unsigned(a & 0xffffffffL, SIZE, 1); }
    public static String toOctalString(int a) { return Digits.unsigned(a & 0xffffffffL, SIZE, 3); }
    public static String toHexString(int a) { return Digits.unsigned(a & 0xffffffffL, SIZE, 4); }
    public static int rotateLeft(int a, int count) { return a << count | a >>> -count; }
    public static int rotateRight(int a, int count) { return a >>> count | a << -count; }
    public static int lowestOneBit(int a) { return a & -a; }
    public static int highestOneBit(int a) { return a & MIN_VALUE >>> numberOfLeadingZeros(a); }
    public static int numberOfTrailingZeros(int a) { return bitCount(~a & a - 1); }
    public static long toUnsignedLong(int a) { return a & 0xffffffffL; }

    public static int numberOfLeadingZeros(int a) {
        a |= a >>> 1;
        a |= a >>> 2;
        a |= a >>> 4;
        a |= a >>> 8;
        return bitCount(~(a | a >>> 16));
    }

    public static int bitCount(int a) {
        a = (a & 0x55555555) + (a >>> 1 & 0x55555555);
        a = (a & 0x33333333) + (a >>> 2 & 0x33333333);
        a = (a & 0x0f0f0f0f) + (a >>> 4 & 0x0f0f0f0f);
        return (a & 15) + (a >>> 8 & 15) + (a >>> 16 & 15) + (a >>> 24);
    }

    public static int reverseBytes(int a) { return a << 24 | (a & 0xff00) << 8 | a >>> 8 & 0xff00 | a >>> 24; }
    public static int divideUnsigned(int a, int b) { return (int) (toUnsignedLong(a) / toUnsignedLong(b)); }
    public static int remainderUnsigned(int a, int b) { return (int) (toUnsignedLong(a) % toUnsignedLong(b)); }

    public static int reverse(int a) {
        int reversed = 0;
        for (int bit = 0; bit < SIZE; bit++) reversed = reversed << 1 | a >>> bit & 1;
        return reversed;
    }
}
