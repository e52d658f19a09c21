package java.lang;

import stryker.Deliberate;
import stryker.Model;

public final class Math {
    public static final double E = 2.718281828459045;
    public static final double PI = 3.141592653589793;

    //repeat int long
    public static $type abs($type a) {
        return a < 0 ? -a : a;
    }

    public static $type min($type a, $type b) {
        return a <= b ? a : b;
    }

    public static $type max($type a, $type b) {
        return a >= b ? a : b;
    }

    public static $type floorDiv($type a, $type b) {
        return (a ^ b) < 0 && a % b != 0 ? a / b - 1 : a / b;
    }

    public static $type floorMod($type a, $type b) {
        $type rest = a % b;
        return (rest ^ b) < 0 && rest != 0 ? rest + b : rest;
    }

    public static $type addExact($type a, $type b) {
        $type sum = a + b;
        overflowIf(((a ^ sum) & (b ^ sum)) < 0);
        return sum;
    }

    public static $type subtractExact($type a, $type b) {
        $type difference = a - b;
        overflowIf(((a ^ b) & (a ^ difference)) < 0);
        return difference;
    }

    public static $type incrementExact($type a) {
        return addExact(a, 1);
    }

    public static $type decrementExact($type a) {
        return subtractExact(a, 1);
    }

    public static $type negateExact($type a) {
        return subtractExact(0, a);
    }

    public static $type absExact($type a) {
        return a < 0 ? negateExact(a) : a;
    }

    //end
    public static int floorMod(long a, int b) {
        return (int) floorMod(a, (long) b);
    }

    public static int multiplyExact(int a, int b) {
        return toIntExact((long) a * b);
    }

    public static long multiplyExact(long a, long b) {
        long product = a * b;
        overflowIf(b != 0 && product / b != a || a == 0x8000000000000000L && b == -1);
        return product;
    }

    public static int toIntExact(long a) {
        overflowIf((int) a != a);
        return (int) a;
    }

    @Deliberate
    private static void overflowIf(boolean overflows) {
        if (overflows) throw new ArithmeticException(String.unknown());
    }

    //repeat float double
    public static $type abs($type a) {
        return a == 0 ? 0 : a < 0 ? -a : a;
    }

    public static $type min($type a, $type b) {
        if (a != a) return a;
        if (a == b) return Model.bits(a) < 0 ? a : b;
        return a < b ? a : b;
    }

    public static $type max($type a, $type b) {
        if (a != a) return a;
        if (a == b) return Model.bits(a) < 0 ? b : a;
        return a > b ? a : b;
    }

    public static $type signum($type a) {
        return a > 0 ? 1 : a < 0 ? -1 : a;
    }

    //end
    public static double floor(double a) {
        // From 2^52 on every double is whole.
        if (a == 0 || !(abs(a) < 4503599627370496.0)) return a;
        double whole = (long) a;
        return whole > a ? whole - 1 : whole;
    }

    public static double ceil(double a) {
        return -floor(-a);
    }

    public static double rint(double a) {
        if (a == 0 || !(abs(a) < 4503599627370496.0)) return a;
        double whole = abs(a) + 4503599627370496.0 - 4503599627370496.0;
        return a < 0 ? -whole : whole;
    }

    public static long round(double a) {
        long whole = (long) a;
        if (!(abs(a) < 4503599627370496.0)) return whole;
        double fraction = a - whole;
        return fraction >= 0.5 ? whole + 1 : fraction < -0.5 ? whole - 1 : whole;
    }

    public static int round(float a) {
        return abs(a) < 8388608f ? (int) round((double) a) : (int) a;
    }

    public static double sqrt(double a) {
        return Model.sqrt(a);
    }

    /** Exact in the cases that have one right answer on every JVM. */
    public static double pow(double base, double exponent) {
        if (exponent == 0) return 1;
        if (exponent == 1) return base;
        if (exponent == 2) return base * base;
        int times = (int) exponent;
        if (times == exponent && base == 2 && times >= -1022 && times <= 1023) {
            return Model.fromBits((long) (times + 1023) << 52);
        }
        if (times == exponent && times > 0 && times < 64 && base == (int) base) {
            double power = 1;
            for (int bit = 32; bit > 0; bit >>= 1) {
                power = (times & bit) == 0 ? power * power : power * power * base;
            }
            if (abs(power) < 9007199254740992.0) return power;
        }
        return base > 0 && Double.isFinite(exponent) ? Inexact.atLeast(0) : Inexact.any();
    }

    // JVMs differ in the last bit of these, so only their ranges are modelled.
    public static double sin(double a) { return Double.isFinite(a) ? Inexact.between(-1, 1) : Double.NaN; }
    public static double cos(double a) { return sin(a); }
    public static double tan(double a) { return Double.isFinite(a) ? Inexact.between(-Double.MAX_VALUE, Double.MAX_VALUE) : Double.NaN; }
    public static double asin(double a) { return abs(a) <= 1 ? Inexact.between(-PI / 2, PI / 2) : Double.NaN; }
    public static double acos(double a) { return abs(a) <= 1 ? Inexact.between(0, PI) : Double.NaN; }
    public static double atan(double a) { return a == a ? Inexact.between(-PI / 2, PI / 2) : a; }
    public static double atan2(double y, double x) { return x == x && y == y ? Inexact.between(-PI, PI) : Double.NaN; }
    public static double exp(double a) { return a >= 0 ? Inexact.atLeast(1) : a < 0 ? Inexact.between(0, 1) : a; }
    public static double log10(double a) { return log(a); }

    public static double log(double a) {
        if (!(a > 0)) return a == 0 ? Double.NEGATIVE_INFINITY : Double.NaN;
        if (a == Double.POSITIVE_INFINITY) return a;
        return a >= 1 ? Inexact.between(0, 710) : Inexact.between(-745, 0);
    }

    public static double hypot(double x, double y) {
        if (Double.isInfinite(x) || Double.isInfinite(y)) return Double.POSITIVE_INFINITY;
        return x == x && y == y ? Inexact.atLeast(0) : Double.NaN;
    }

    public static double toRadians(double degrees) {
        return degrees * 0.017453292519943295;
    }

    public static double toDegrees(double radians) {
        return radians * 57.29577951308232;
    }

    public static double random() {
        long numerator = (long) Model.anyInt(0, 0x3ffffff) << 27 | Model.anyInt(0, 0x7ffffff);
        return numerator / 9007199254740992.0;
    }
}
