package java.util;

import stryker.Model;

/** The comparator of a sorted collection of the input that may not be in natural order. */
final class UnknownOrder {
    static void refuse(UnknownOrder order) {
        if (order != null) throw Model.unsupported("a sorted collection of the input that may have a comparator");
    }
}
