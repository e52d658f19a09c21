package java.lang;

import java.io.Serializable;
import stryker.Model;

/** Digits and white space are exact. Letters and their cases are exact in Latin-1, and else unknown. */
public final class Character implements Serializable, Comparable<Character> {
    private final char value;

    public static final char MIN_VALUE = 0;
    public static final char MAX_VALUE = 0xffff;
    public static final int MIN_RADIX = 2;
    public static final int MAX_RADIX = 36;
    public static final int SIZE = 16;
    public static final int BYTES = 2;

    public Character(char value) { this.value = value; }

    public static Character valueOf(char value) { return new Character(value); }
    public char charValue() { return value; }
    public boolean equals(Object other) { return other instanceof Character && value == ((Character) other).value; }
    public int hashCode() { return value; }
    public static int hashCode(char value) { return value; }
    public String toString() { return String.valueOf(value); }
    public static String toString(char value) { return String.valueOf(value); }
    public int compareTo(Character other) { return value - other.value; }
    public static int compare(char a, char b) { return a - b; }
    public static boolean isDigit(char c) { return decimal(c) >= 0; }
    public static boolean isLetterOrDigit(char c) { return isDigit(c) || isLetter(c); }
    public static boolean isLetter(char c) { return c > 0xff ? unknown() : isUpperCase(c) || isLowerCase(c); }
    public static boolean isAlphabetic(int c) { return c > 0xff ? unknown() : c >= 0 && isLetter((char) c); }
    public static boolean isDigit(int c) { return c > 0xffff ? unknown() : c >= 0 && isDigit((char) c); }
    public static boolean isLetter(int c) { return isAlphabetic(c); }
    public static boolean isLetterOrDigit(int c) { return isDigit(c) || isLetter(c); }
    public static boolean isUpperCase(int c) { return c > 0xff ? unknown() : c >= 0 && isUpperCase((char) c); }
    public static boolean isLowerCase(int c) { return c > 0xff ? unknown() : c >= 0 && isLowerCase((char) c); }
    public static boolean isWhitespace(int c) { return c >>> 16 == 0 && isWhitespace((char) c); }
    public static boolean isHighSurrogate(char c) { return c >> 10 == 0x36; }
    public static boolean isLowSurrogate(char c) { return c >> 10 == 0x37; }
    public static boolean isSurrogate(char c) { return c >> 11 == 0x1b; }

    //repeat char int
    public static boolean isISOControl($type c) { return c >= 0 && c < 32 || c >= 0x7f && c < 0xa0; }

    //end
    private static boolean unknown() {
        return Model.anyInt(0, 1) == 1;
    }

    public static boolean isUpperCase(char c) {
        if (c > 0xff) return unknown();
        return c >= 'A' && c <= 'Z' || c >= 0xc0 && c <= 0xde && c != 0xd7;
    }

    public static boolean isLowerCase(char c) {
        if (c > 0xff) return unknown();
        return c >= 'a' && c <= 'z' || c >= 0xdf && c != 0xf7 || c == 0xaa || c == 0xb5 || c == 0xba;
    }

    public static char toLowerCase(char c) {
        if (c > 0xff) return (char) Model.anyInt('A', 0xffff);
        return isUpperCase(c) ? (char) (c + 32) : c;
    }

    public static char toUpperCase(char c) {
        if (c > 0xff) return (char) Model.anyInt('A', 0xffff);
        if (c == 0xb5) return 0x39c;
        if (c == 0xff) return 0x178;
        return c >= 'a' && c <= 'z' || c >= 0xe0 && c != 0xf7 ? (char) (c - 32) : c;
    }

    /** The lower case of the upper case, by which text is compared when case is ignored. */
    static char fold(char c) {
        return c == 0xb5 ? 0x3bc : toLowerCase(c);
    }

    public static boolean isWhitespace(char c) {
        return c >= 9 && c <= 13 || c >= 28 && c <= 32 || c == 0x1680 || c == 0x2028 || c == 0x2029
                || c >= 0x2000 && c <= 0x200a && c != 0x2007 || c == 0x205f || c == 0x3000;
    }

    /** The value of a decimal digit of any script, or -1. */
    static int decimal(char c) {
        int low = c & 15;
        int row = c >> 4;
        if (c >= 0x966 && c <= 0xdef) return (row & 7) == 6 && low >= 6 ? low - 6 : -1;
        if (row == 0x194) return low >= 6 ? low - 6 : -1;
        boolean digits = row == 3 || row == 0x66 || row == 0x6f || row == 0x7c || row == 0xe5
                || row == 0xed || row == 0xf2 || row == 0x104 || row == 0x109 || row == 0x17e
                || row == 0x181 || row == 0x19d || row == 0x1a8 || row == 0x1a9 || row == 0x1b5
                || row == 0x1bb || row == 0x1c4 || row == 0x1c5 || row == 0xa62 || row == 0xa8d
                || row == 0xa90 || row == 0xa9d || row == 0xa9f || row == 0xaa5 || row == 0xabf
                || row == 0xff1;
        return digits && low <= 9 ? low : -1;
    }

    public static int digit(char c, int radix) {
        int letter = (c >= 0xff21 ? c - 0xfee0 : c) | 32;
        int digit = letter >= 'a' && letter <= 'z' ? letter - 'a' + 10 : decimal(c);
        return radix >= 2 && radix <= 36 && digit < radix ? digit : -1;
    }

    public static char forDigit(int digit, int radix) {
        if (radix < 2 || radix > 36 || digit < 0 || digit >= radix) return 0;
        return (char) (digit < 10 ? '0' + digit : 'a' - 10 + digit);
    }

    public static int getNumericValue(char c) {
        if (c > 0xff) return Model.anyInt(-2, 0x7fffffff);
        if (c == 0xb2 || c == 0xb3) return c - 0xb0;
        return c == 0xb9 ? 1 : c >= 0xbc && c <= 0xbe ? -2 : digit(c, 36);
    }
}
