package java.lang;

public final class Long extends Number implements Comparable<Long> {
    private final long value;

    public static final long MIN_VALUE = 0x8000000000000000L;
    public static final long MAX_VALUE = 0x7fffffffffffffffL;
    public static final int SIZE = 64;
    public static final int BYTES = 8;

    public Long(long value) { this.value = value; }

    public static Long valueOf(long value) { return new Long(value); }
    public int intValue() { return (int) value; }
    public long longValue() { return value; }
    public float floatValue() { return value; }
    public double doubleValue() { return value; }
    public boolean equals(Object other) { return other instanceof Long && value == ((Long) other).value; }
    public int hashCode() { return hashCode(value); }
    public static int hashCode(long value) { return (int) (value ^ value >>> 32); }
    public String toString() { return String.valueOf(value); }
    public static String toString(long value) { return String.valueOf(value); }
    public int compareTo(Long other) { return compare(value, other.value); }
    public static int compare(long a, long b) { return a < b ? -1 : a == b ? 0 : 1; }
    public static long parseLong(String text) { return Digits.parse(text, MIN_VALUE, MAX_VALUE); }
    public static Long valueOf(String text) { return new Long(parseLong(text)); }
    public static long sum(long a, long b) { return a + b; }
    public static long min(long a, long b) { return Math.min(a, b); }
    public static long max(long a, long b) { return Math.max(a, b); }
    public static int signum(long a) { return compare(a, 0); }
    public static int compareUnsigned(long a, long b) { return compare(a ^ MIN_VALUE, b ^ MIN_VALUE); }
    public static String toBinaryString(long a) { return Digits.unsigned(a, SIZE, 1); }
    public static String toOctalString(long a) { return Digits.unsigned(a, SIZE, 3); }
    public static String toHexString(long a) { return Digits.unsigned(a, SIZE, 4); }
    public static long rotateLeft(long a, int count) { return a << count | a >>> -count; }
    public static long rotateRight(long a, int count) { return a >>> count | a << -count; }
    public static long lowestOneBit(long a) { return a & -a; }
    public static long highestOneBit(long a) { return a & MIN_VALUE >>> numberOfLeadingZeros(a); }
    public static int numberOfTrailingZeros(long a) { return bitCount(~a & a - 1); }
    public static int bitCount(long a) { return Integer.bitCount((int) a) + Integer.bitCount((int) (a >>> 32)); }

    public static int numberOfLeadingZeros(long a) {
        int high = (int) (a >>> 32);
        return high == 0 ? 32 + Integer.numberOfLeadingZeros((int) a) : Integer.numberOfLeadingZeros(high);
    }
}
