package java.lang;

import stryker.Model;

/** `String.format`. A plain `%s`, `%d` or `%%` gives its text; with flags the text is unknown. */
final class Formats {
    static String format(char[] format, Object[] arguments) {
        String text = new String();
        int used = 0;
        int literal = 0;
        int percent = -1;
        for (int i = 0; i < format.length; i++) {
            char c = format[i];
            if (percent < 0) {
                if (c == '%') percent = i;
            } else if (!(c >= '0' && c <= '9' || c == '.' || c == '-' || c == ',')) {
                text = text + new String(format, literal, percent - literal);
                String flags = new String(format, percent + 1, i - percent - 1);
                if (flags.isEmpty() && (c == '%' || c == 'n')) {
                    text = text + (c == '%' ? "%" : System.lineSeparator());
                } else {
                    if (arguments == null || used == arguments.length) throw unmodelled();
                    text = text + convert(flags.units(), c, arguments[used++]);
                }
                literal = i + 1;
                percent = -1;
            }
        }
        if (percent >= 0) throw unmodelled();
        return text + new String(format, literal, format.length - literal);
    }

    private static String convert(char[] flags, char conversion, Object argument) {
        boolean whole = argument instanceof Integer || argument instanceof Long
                || argument instanceof Short || argument instanceof Byte;
        boolean fits = conversion == 's'
                || conversion == 'd' && (whole || argument == null)
                || conversion == 'x' && (whole || argument == null)
                || conversion == 'f' && (argument instanceof Double || argument instanceof Float || argument == null)
                || conversion == 'c' && (argument instanceof Character || argument == null)
                || conversion == 'b' && argument instanceof Boolean;
        if (!fits || !areValid(flags, conversion)) throw unmodelled();
        String text = String.valueOf(argument);
        return flags.length == 0 && conversion != 'f' && conversion != 'x' ? text : String.unknown();
    }

    /** At most one flag, then a width, then a precision, each where the conversion takes it. */
    private static boolean areValid(char[] flags, char conversion) {
        boolean decimal = conversion == 'd' || conversion == 'f';
        boolean precise = false;
        for (int i = 0; i < flags.length; i++) {
            char c = flags[i];
            char next = i + 1 < flags.length ? flags[i + 1] : ' ';
            if (c == '.') {
                if (precise || conversion != 'f' && conversion != 's' || next < '0') return false;
                precise = true;
            } else if (c == ',') {
                if (i > 0 || !decimal || next == '0') return false;
            } else if (c == '-' || c == '0' && i == 0) {
                if (i > 0 || next < '1' || c == '0' && !decimal && conversion != 'x') return false;
            }
        }
        return flags.length < 8;
    }

    private static RuntimeException unmodelled() {
        throw Model.unsupported("this format string, or these arguments for it");
    }
}
