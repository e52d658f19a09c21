package java.lang;

import java.io.Serializable;
import stryker.Check;
import stryker.Model;
import stryker.NonNull;
import stryker.Owned;

public final class StringBuilder implements Serializable, Comparable<StringBuilder>, CharSequence {
    @Owned @NonNull private String text;

    public StringBuilder() {
        text = "";
    }

    public StringBuilder(int capacity) {
        if (capacity < 0) throw new NegativeArraySizeException(String.unknown());
        text = "";
    }

    public StringBuilder(String text) {
        this.text = text.toString();
    }

    public StringBuilder(CharSequence text) {
        this.text = text.toString();
    }

    //repeat boolean char int long float double char[] String CharSequence Object
    public StringBuilder append($type value) {
        String tail = String.valueOf(value);
        text = String.plus(text, tail);
        return this;
    }

    public StringBuilder insert(int at, $type value) {
        return replace(at, at, String.valueOf(value));
    }

    //end
    public StringBuilder replace(int from, int to, String replacement) {
        char[] chars = text.units();
        if (to > chars.length) to = chars.length;
        Check.textRange(from, to, chars.length);
        char[] head = Chars.join(Chars.slice(chars, 0, from), replacement.units());
        text = new String(Chars.join(head, Chars.slice(chars, to, chars.length)), null);
        return this;
    }

    public StringBuilder delete(int from, int to) {
        return replace(from, to, "");
    }

    public StringBuilder deleteCharAt(int index) {
        text.charAt(index);
        return replace(index, index + 1, "");
    }

    public void setCharAt(int index, char c) {
        text.charAt(index);
        char[] chars = text.toCharArray();
        chars[index] = c;
        text = new String(chars, null);
    }

    public void setLength(int length) {
        Check.textRange(0, length, length);
        char[] chars = new char[length];
        if (length > 0) Model.copy(text.units(), 0, chars, 0, Math.min(length, text.length()));
        text = new String(chars, null);
    }

    /** A surrogate pair keeps its order. */
    public StringBuilder reverse() {
        char[] chars = text.units();
        char[] reversed = new char[chars.length];
        for (int i = 0; i < chars.length; i++) {
            int from = chars.length - 1 - i;
            reversed[i] = chars[isPair(chars, from) ? from + 1 : isPair(chars, from - 1) ? from - 1 : from];
        }
        text = new String(reversed, null);
        return this;
    }

    private static boolean isPair(char[] chars, int at) {
        return at >= 0 && at + 1 < chars.length && chars[at] >> 10 == 0x36 && chars[at + 1] >> 10 == 0x37;
    }

    public int length() { return text.length(); }
    public char charAt(int index) { return text.charAt(index); }
    public int indexOf(String part) { return text.indexOf(part); }
    public int indexOf(String part, int from) { return text.indexOf(part, from); }
    public int lastIndexOf(String part) { return text.lastIndexOf(part); }
    public String substring(int from) { return toString().substring(from); }
    public String substring(int from, int to) { return toString().substring(from, to); }
    public CharSequence subSequence(int from, int to) { return substring(from, to); }
    public int compareTo(StringBuilder other) { return text.compareTo(other.text); }
    public java.util.stream.IntStream chars() { return text.chars(); }
    public String toString() { return new String(text); }
}
