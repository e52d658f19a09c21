package java.lang;

import stryker.Check;
import stryker.Deliberate;
import stryker.Model;

public final class Double extends Number implements Comparable<Double> {
    private final double value;

    public static final double MIN_VALUE = 4.9e-324;
    public static final double MIN_NORMAL = 2.2250738585072014e-308;
    public static final double MAX_VALUE = 1.7976931348623157e308;
    public static final double POSITIVE_INFINITY = 1.0 / 0.0;
    public static final double NEGATIVE_INFINITY = -1.0 / 0.0;
    public static final double NaN = 0.0 / 0.0;
    public static final int SIZE = 64;
    public static final int BYTES = 8;

    public Double(double value) { this.value = value; }

    public static Double valueOf(double value) { return new Double(value); }
    public int intValue() { return (int) value; }
    public long longValue() { return (long) value; }
    public float floatValue() { return (float) value; }
    public double doubleValue() { return value; }
    public boolean equals(Object other) { return other instanceof Double && Model.bits(value) == Model.bits(((Double) other).value); }
    public int hashCode() { return hashCode(value); }
    public static int hashCode(double value) { return Long.hashCode(Model.bits(value)); }
    public String toString() { return String.valueOf(value); }
    public static String toString(double value) { return String.valueOf(value); }
    public int compareTo(Double other) { return compare(value, other.value); }
    public static int compare(double a, double b) { return a < b ? -1 : a > b ? 1 : Long.compare(Model.bits(a), Model.bits(b)); }
    public static double sum(double a, double b) { return a + b; }
    public static double min(double a, double b) { return Math.min(a, b); }
    public static double max(double a, double b) { return Math.max(a, b); }
    public boolean isNaN() { return value != value; }
    public static boolean isNaN(double a) { return a != a; }
    public boolean isInfinite() { return isInfinite(value); }
    public static boolean isInfinite(double a) { return a == POSITIVE_INFINITY || a == NEGATIVE_INFINITY; }
    public static boolean isFinite(double a) { return a >= -MAX_VALUE && a <= MAX_VALUE; }
    public static long doubleToLongBits(double a) { return Model.bits(a); }
    public static double longBitsToDouble(long bits) { return Model.fromBits(bits); }
    public static Double valueOf(String text) { return new Double(parseDouble(text)); }

    @Deliberate
    private static void refuseOrNot() {
        if (Model.anyInt(0, 1) == 1) throw new NumberFormatException(String.unknown());
    }

    /** Which texts are numbers, and their values, are not modelled. */
    public static double parseDouble(String text) {
        Check.notNull(text);
        refuseOrNot();
        return Inexact.any();
    }
}
