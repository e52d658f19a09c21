package java.lang;

import java.io.Serializable;
import stryker.Model;
import stryker.NonNull;
import stryker.Owned;
import stryker.Regex;
import stryker.Text;

public final class String implements Serializable, Comparable<String>, CharSequence {
    /** Null where `pending` has the text, or nothing has. */
    @Owned @NonNull private final char[] value;
    private final Text pending;

    String(char[] value, Text pending) {
        this.value = value;
        this.pending = pending;
    }

    public String() { this(new char[0], null); }

    public String(String other) { this(other.value, other.pending); }

    public String(StringBuilder builder) { this(builder.toString()); }

    public String(StringBuffer buffer) { this(buffer.toString()); }

    public String(char[] chars) { this(Chars.slice(chars, 0, chars.length), null); }

    public String(char[] chars, int from, int count) { this(Chars.slice(chars, from, from + count), null); }

    static String unknown() { return new String(null, null); }

    /** The `+` operator. */
    static String plus(String a, String b) {
        if (a == null) a = "null";
        if (b == null) b = "null";
        if (a.value == null || b.value == null) return new String(null, new Chars.Joined(a, b));
        return new String(Chars.join(a.value, b.value), null);
    }

    /** The UTF-16 units, which the caller leaves unchanged. */
    char[] units() {
        if (value != null) return value;
        if (pending == null) throw Model.unsupported("reading text that is not modelled, such as that of a `double` or the name of a `Class` in the input");
        return pending.chars();
    }

    public int length() { return units().length; }

    public boolean isEmpty() { return units().length == 0; }

    public char charAt(int index) {
        char[] chars = units();
        if (index < 0 || index >= chars.length) throw new StringIndexOutOfBoundsException(unknown());
        return chars[index];
    }

    public boolean equals(Object other) {
        return this == other || other instanceof String && Chars.equal(units(), ((String) other).units());
    }

    public int hashCode() { return Chars.hash(units()); }
    public String toString() { return this; }
    public int compareTo(String other) { return Chars.compare(units(), other.units()); }
    public boolean contentEquals(CharSequence other) { return equals(other.toString()); }
    public boolean equalsIgnoreCase(String other) { return Strings.equalIgnoringCase(this, other); }
    public int compareToIgnoreCase(String other) { return Strings.compareIgnoringCase(units(), other.units()); }
    public boolean isBlank() { return Strings.isBlank(units()); }
    public boolean contains(CharSequence part) { return indexOf(part.toString(), 0) >= 0; }
    public boolean startsWith(String prefix) { return startsWith(prefix, 0); }
    public boolean startsWith(String prefix, int at) { return Strings.occursAt(units(), prefix.units(), at); }
    public boolean endsWith(String suffix) { return startsWith(suffix, length() - suffix.length()); }
    public int indexOf(int c) { return indexOf(c, 0); }
    public int indexOf(int c, int from) { return Strings.indexOf(units(), c, from); }
    public int indexOf(String part) { return indexOf(part, 0); }
    public int indexOf(String part, int from) { return Strings.indexOf(units(), part.units(), from); }
    public int lastIndexOf(int c) { return lastIndexOf(c, 0x7fffffff); }
    public int lastIndexOf(int c, int from) { return Strings.lastIndexOf(units(), c, from); }
    public int lastIndexOf(String part) { return lastIndexOf(part, 0x7fffffff); }
    public int lastIndexOf(String part, int from) { return Strings.lastIndexOf(units(), part.units(), from); }
    public String substring(int from) { return substring(from, length()); }
    public String substring(int from, int to) { return Strings.substring(this, from, to); }
    public CharSequence subSequence(int from, int to) { return substring(from, to); }
    public String concat(String other) { return other.isEmpty() ? this : plus(this, other); }
    public String repeat(int count) { return Strings.repeat(this, count); }
    public String trim() { return Strings.trim(this); }
    public String strip() { return Strings.strip(this); }
    public String replace(char old, char replacement) { return Strings.replace(this, old, replacement); }
    public String replace(CharSequence old, CharSequence replacement) { return Strings.replace(this, old.toString(), replacement.toString()); }
    public String toLowerCase() { return Strings.changeCase(this, false); }
    public String toUpperCase() { return Strings.changeCase(this, true); }
    public String stripLeading() { return Strings.stripOneEnd(this, true); }
    public String stripTrailing() { return Strings.stripOneEnd(this, false); }
    public int codePointAt(int index) { return Strings.codePointAt(this, index); }
    public boolean matches(String pattern) { return Regex.matches(pattern, this); }
    public String replaceAll(String pattern, String replacement) { return Strings.replaceMatches(this, pattern, replacement, true); }
    public String replaceFirst(String pattern, String replacement) { return Strings.replaceMatches(this, pattern, replacement, false); }
    public String[] split(String separator) { return split(separator, 0); }
    public String[] split(String separator, int limit) { return Strings.split(this, separator, limit); }
    public java.util.stream.IntStream chars() { return Strings.stream(units()); }
    public char[] toCharArray() { return Chars.slice(units(), 0, length()); }
    public String formatted(Object... arguments) { return Formats.format(units(), arguments); }
    public static String format(String format, Object... arguments) { return format.formatted(arguments); }
    public static String join(CharSequence separator, CharSequence... parts) { return Strings.join(separator, parts); }
    public static String join(CharSequence separator, Iterable<? extends CharSequence> parts) { return Strings.join(separator, parts); }
    public static String valueOf(Object object) { return object == null ? "null" : object.toString(); }
    public static String valueOf(char[] chars) { return new String(chars); }
    public static String valueOf(char[] chars, int from, int count) { return new String(chars, from, count); }
    public static String copyValueOf(char[] chars) { return new String(chars); }
    public static String valueOf(boolean b) { return b ? "true" : "false"; }
    public static String valueOf(char c) { return new String(new char[] {c}, null); }
    public static String valueOf(int n) { return new String(null, new Digits.OfInt(n)); }
    public static String valueOf(long n) { return new String(null, new Digits.OfLong(n)); }
    public static String valueOf(float x) { return unknown(); }
    public static String valueOf(double x) { return unknown(); }
}
