package java.lang;

import stryker.Check;
import stryker.Model;
import stryker.Regex;

/** The bodies of `String`'s methods, apart from it so that only the runs that need them parse them. */
final class Strings {
    static String substring(String text, int from, int to) {
        char[] chars = text.units();
        if (from == 0 && to == chars.length) return text;
        char[] slice = Chars.slice(chars, from, to);
        return from == to ? "" : new String(slice, null);
    }

    static boolean occursAt(char[] chars, char[] part, int at) {
        if (at < 0 || at > chars.length - part.length) return false;
        for (int i = 0; i < part.length; i++) {
            if (chars[at + i] != part[i]) return false;
        }
        return true;
    }

    private static boolean occursAt(char[] chars, int codePoint, int at) {
        if (codePoint <= 0xffff) return chars[at] == codePoint;
        return codePoint <= 0x10ffff
                && at + 1 < chars.length
                && chars[at] == 0xd7c0 + (codePoint >> 10)
                && chars[at + 1] == 0xdc00 + (codePoint & 0x3ff);
    }

    static int indexOf(char[] chars, int codePoint, int from) {
        for (int i = 0; i < chars.length; i++) {
            if (i >= from && occursAt(chars, codePoint, i)) return i;
        }
        return -1;
    }

    static int lastIndexOf(char[] chars, int codePoint, int from) {
        int last = -1;
        for (int i = 0; i < chars.length; i++) {
            if (i <= from && occursAt(chars, codePoint, i)) last = i;
        }
        return last;
    }

    static int indexOf(char[] chars, char[] part, int from) {
        for (int i = 0; i < chars.length; i++) {
            if (i >= from && occursAt(chars, part, i)) return i;
        }
        return part.length == 0 ? chars.length : -1;
    }

    static int lastIndexOf(char[] chars, char[] part, int from) {
        if (part.length == 0 && from >= chars.length) return chars.length;
        int last = -1;
        for (int i = 0; i < chars.length; i++) {
            if (i <= from && occursAt(chars, part, i)) last = i;
        }
        return last;
    }

    static boolean isBlank(char[] chars) {
        for (int i = 0; i < chars.length; i++) {
            if (!Character.isWhitespace(chars[i])) return false;
        }
        return true;
    }

    static String trim(String text) {
        return withoutMargins(text, false);
    }

    static String strip(String text) {
        return text.isEmpty() ? "" : withoutMargins(text, true);
    }

    static String stripOneEnd(String text, boolean leading) {
        String core = strip(text);
        if (core.isEmpty()) return core;
        int from = text.indexOf(core);
        return leading ? text.substring(from) : text.substring(0, from + core.length());
    }

    private static String withoutMargins(String text, boolean unicode) {
        char[] chars = text.units();
        int from = 0;
        int to = 0;
        for (int i = 0; i < chars.length; i++) {
            if (unicode ? Character.isWhitespace(chars[i]) : chars[i] <= ' ') continue;
            if (to == 0) from = i;
            to = i + 1;
        }
        return substring(text, from, to);
    }

    static String repeat(String text, int count) {
        Check.argument(count >= 0);
        if (count == 1) return text;
        char[] chars = text.units();
        if (count == 0 || chars.length == 0) return "";
        if (count > 0x7fffffff / chars.length) throw new OutOfMemoryError(String.unknown());
        char[] repeated = new char[chars.length * count];
        for (int i = 0; i < repeated.length; i++) {
            repeated[i] = i < chars.length ? chars[i] : repeated[i - chars.length];
        }
        return new String(repeated, null);
    }

    static String replace(String text, char old, char replacement) {
        if (old == replacement || text.indexOf(old) < 0) return text;
        char[] chars = text.toCharArray();
        for (int i = 0; i < chars.length; i++) {
            if (chars[i] == old) chars[i] = replacement;
        }
        return new String(chars, null);
    }

    static String replace(String text, String old, String replacement) {
        if (old.length() == 1 && replacement.length() == 1) {
            return replace(text, old.charAt(0), replacement.charAt(0));
        }
        if (!text.contains(old)) return text;
        char[] chars = text.units();
        char[] result = new char[0];
        int next = 0;
        for (int i = 0; i < chars.length; i++) {
            if (i >= next && occursAt(chars, old.units(), i)) {
                result = Chars.join(result, replacement.units());
                next = i + old.length();
            }
            if (i >= next) result = Chars.join(result, new char[] {chars[i]});
        }
        return new String(old.isEmpty() ? Chars.join(result, replacement.units()) : result, null);
    }

    /** In a default locale with no case rules of its own, so not Turkish, Azeri or Lithuanian. */
    static String changeCase(String text, boolean upper) {
        char[] chars = text.toCharArray();
        int growth = 0;
        for (int i = 0; i < chars.length; i++) {
            char c = chars[i];
            chars[i] = upper ? Character.toUpperCase(c) : Character.toLowerCase(c);
            // Some letters become two or three: the sharp s, the dotted I and the ligatures.
            if (upper ? c == 0xdf || c > 0xff : c == 0x130) growth += Model.anyInt(0, 2);
        }
        if (growth == 0) return Chars.equal(chars, text.units()) ? text : new String(chars, null);
        char[] longer = new char[chars.length + growth];
        for (int i = 0; i < longer.length; i++) longer[i] = (char) Model.anyInt(0, 0xffff);
        return new String(longer, null);
    }

    static boolean equalIgnoringCase(String a, String b) {
        return a == b || b != null && a.length() == b.length() && compareIgnoringCase(a.units(), b.units()) == 0;
    }

    static int compareIgnoringCase(char[] a, char[] b) {
        for (int i = 0; i < a.length && i < b.length; i++) {
            if (a[i] == b[i]) continue;
            int difference = Character.fold(a[i]) - Character.fold(b[i]);
            if (difference != 0) return difference;
        }
        return a.length - b.length;
    }

    static int codePointAt(String text, int index) {
        char high = text.charAt(index);
        if (high >> 10 != 0x36 || index + 1 == text.length()) return high;
        char low = text.charAt(index + 1);
        return low >> 10 == 0x37 ? (high - 0xd7c0) << 10 | low & 0x3ff : high;
    }

    static String replaceMatches(String text, String pattern, String replacement, boolean all) {
        int[] ends = Regex.search(pattern, text);
        char[] chars = text.units();
        char[] result = new char[0];
        boolean found = false;
        int next = 0;
        for (int i = 0; i < ends.length; i++) {
            if (i >= next && ends[i] >= 0 && (all || !found)) {
                if (replacement.indexOf('$') >= 0 || replacement.indexOf('\\') >= 0) {
                    throw Model.unsupported("a replacement with `$` or a backslash");
                }
                result = Chars.join(result, replacement.units());
                next = ends[i];
                found = true;
            }
            if (i >= next && i < chars.length) result = Chars.join(result, new char[] {chars[i]});
        }
        if (!all) Check.notNull(replacement);
        return found ? new String(result, null) : text;
    }

    static String[] split(String text, String separator, int limit) {
        int[] ends = Regex.search(separator, text);
        String[] parts = new String[ends.length + 1];
        int count = 0;
        int kept = 0;
        int start = 0;
        for (int i = 0; i < ends.length; i++) {
            // An empty match at the very start cuts nothing off.
            if (i < start || ends[i] <= 0 || count + 1 == limit) continue;
            parts[count++] = substring(text, start, i);
            if (i > start) kept = count;
            start = ends[i];
        }
        if (count == 0) return new String[] {text};
        parts[count++] = substring(text, start, text.length());
        if (limit != 0 || start < text.length()) kept = count;
        String[] result = new String[kept];
        Model.copy(parts, 0, result, 0, kept);
        return result;
    }

    static String join(CharSequence separator, CharSequence[] parts) {
        String between = separator.toString();
        String text = new String();
        for (int i = 0; i < parts.length; i++) text = text + (i == 0 ? "" : between) + parts[i];
        return text;
    }

    static String join(CharSequence separator, Iterable<? extends CharSequence> parts) {
        String between = separator.toString();
        String text = null;
        for (CharSequence part : parts) text = text == null ? "" + part : text + between + part;
        return text == null ? new String() : text;
    }

    static java.util.stream.IntStream stream(char[] chars) {
        int[] values = new int[chars.length];
        for (int i = 0; i < chars.length; i++) values[i] = chars[i];
        return java.util.stream.IntStream.of(values);
    }
}
