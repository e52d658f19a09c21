package java.lang;

import stryker.Model;

public final class Float extends Number implements Comparable<Float> {
    private final float value;

    public static final float MIN_VALUE = 1.4e-45f;
    public static final float MIN_NORMAL = 1.17549435e-38f;
    public static final float MAX_VALUE = 3.4028235e38f;
    public static final float POSITIVE_INFINITY = 1.0f / 0.0f;
    public static final float NEGATIVE_INFINITY = -1.0f / 0.0f;
    public static final float NaN = 0.0f / 0.0f;
    public static final int SIZE = 32;
    public static final int BYTES = 4;

    public Float(float value) { this.value = value; }

    public static Float valueOf(float value) { return new Float(value); }
    public int intValue() { return (int) value; }
    public long longValue() { return (long) value; }
    public float floatValue() { return value; }
    public double doubleValue() { return value; }
    public boolean equals(Object other) { return other instanceof Float && Model.bits(value) == Model.bits(((Float) other).value); }
    public int hashCode() { return hashCode(value); }
    public static int hashCode(float value) { return Model.bits(value); }
    public String toString() { return String.valueOf(value); }
    public static String toString(float value) { return String.valueOf(value); }
    public int compareTo(Float other) { return compare(value, other.value); }
    public static int compare(float a, float b) { return a < b ? -1 : a > b ? 1 : Integer.compare(Model.bits(a), Model.bits(b)); }
    public static float sum(float a, float b) { return a + b; }
    public static float min(float a, float b) { return Math.min(a, b); }
    public static float max(float a, float b) { return Math.max(a, b); }
    public boolean isNaN() { return value != value; }
    public static boolean isNaN(float a) { return a != a; }
    public boolean isInfinite() { return isInfinite(value); }
    public static boolean isInfinite(float a) { return a == POSITIVE_INFINITY || a == NEGATIVE_INFINITY; }
    public static boolean isFinite(float a) { return a >= -MAX_VALUE && a <= MAX_VALUE; }
    public static int floatToIntBits(float a) { return Model.bits(a); }
    public static float intBitsToFloat(int bits) { return Model.fromBits(bits); }
    public static float parseFloat(String text) { return (float) Double.parseDouble(text); }
    public static Float valueOf(String text) { return new Float(parseFloat(text)); }
}
