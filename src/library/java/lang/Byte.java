package java.lang;

public final class Byte extends Number implements Comparable<Byte> {
    private final byte value;

    public static final byte MIN_VALUE = -128;
    public static final byte MAX_VALUE = 127;
    public static final int SIZE = 8;
    public static final int BYTES = 1;

    public Byte(byte value) { this.value = value; }

    public static Byte valueOf(byte value) { return new Byte(value); }
    public int intValue() { return value; }
    public long longValue() { return value; }
    public float floatValue() { return value; }
    public double doubleValue() { return value; }
    public boolean equals(Object other) { return other instanceof Byte && value == ((Byte) other).value; }
    public int hashCode() { return hashCode(value); }
    public static int hashCode(byte value) { return value; }
    public String toString() { return String.valueOf(value); }
    public static String toString(byte value) { return String.valueOf(value); }
    public int compareTo(Byte other) { return compare(value, other.value); }
    public static int compare(byte a, byte b) { return a - b; }
    public static byte parseByte(String text) { return (byte) Digits.parse(text, MIN_VALUE, MAX_VALUE); }
    public static Byte valueOf(String text) { return new Byte(parseByte(text)); }
    public static int toUnsignedInt(byte value) { return value & 0xff; }
}
