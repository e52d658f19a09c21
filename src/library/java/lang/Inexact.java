package java.lang;

import stryker.Model;

/** Floating-point results of which only the range is modelled. */
final class Inexact {
    static double any() {
        long high = Model.anyInt(Integer.MIN_VALUE, Integer.MAX_VALUE);
        return Model.fromBits(high << 32 | Model.anyInt(Integer.MIN_VALUE, Integer.MAX_VALUE) & 0xffffffffL);
    }

    static double between(double low, double high) {
        double value = any();
        return low <= value && value <= high ? value : low;
    }

    static double atLeast(double low) { return between(low, Double.POSITIVE_INFINITY); }
}
