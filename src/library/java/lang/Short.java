package java.lang;

public final class Short extends Number implements Comparable<Short> {
    private final short value;

    public static final short MIN_VALUE = -32768;
    public static final short MAX_VALUE = 32767;
    public static final int SIZE = 16;
    public static final int BYTES = 2;

    public Short(short value) { this.value = value; }

    public static Short valueOf(short value) { return new Short(value); }
    public int intValue() { return value; }
    public long longValue() { return value; }
    public float floatValue() { return value; }
    public double doubleValue() { return value; }
    public boolean equals(Object other) { return other instanceof Short && value == ((Short) other).value; }
    public int hashCode() { return hashCode(value); }
    public static int hashCode(short value) { return value; }
    public String toString() { return String.valueOf(value); }
    public static String toString(short value) { return String.valueOf(value); }
    public int compareTo(Short other) { return compare(value, other.value); }
    public static int compare(short a, short b) { return a - b; }
    public static short parseShort(String text) { return (short) Digits.parse(text, MIN_VALUE, MAX_VALUE); }
    public static Short valueOf(String text) { return new Short(parseShort(text)); }
    public static int toUnsignedInt(short value) { return value & 0xffff; }
}
