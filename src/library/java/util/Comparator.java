package java.util;

import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import stryker.Check;

public interface Comparator<T> {
    int compare(T a, T b);

    default Comparator<T> reversed() {
        return (T a, T b) -> compare(b, a);
    }

    default Comparator<T> thenComparing(Comparator<? super T> second) {
        Check.notNull(second);
        return (T a, T b) -> {
            int order = compare(a, b);
            return order != 0 ? order : second.compare(a, b);
        };
    }

    default <U extends Comparable<? super U>> Comparator<T> thenComparing(Function<? super T, ? extends U> key) {
        Comparator<T> second = comparing(key);
        return thenComparing(second);
    }

    default Comparator<T> thenComparingInt(ToIntFunction<? super T> key) {
        Comparator<T> second = comparingInt(key);
        return thenComparing(second);
    }

    default Comparator<T> thenComparingLong(ToLongFunction<? super T> key) {
        Comparator<T> second = comparingLong(key);
        return thenComparing(second);
    }

    default Comparator<T> thenComparingDouble(ToDoubleFunction<? super T> key) {
        Comparator<T> second = comparingDouble(key);
        return thenComparing(second);
    }

    static <T extends Comparable<? super T>> Comparator<T> naturalOrder() {
        return (T a, T b) -> a.compareTo(b);
    }

    static <T extends Comparable<? super T>> Comparator<T> reverseOrder() {
        return (T a, T b) -> b.compareTo(a);
    }

    static <T, U extends Comparable<? super U>> Comparator<T> comparing(Function<? super T, ? extends U> key) {
        return comparing(key, (U a, U b) -> a.compareTo(b));
    }

    static <T, U> Comparator<T> comparing(Function<? super T, ? extends U> key, Comparator<? super U> order) {
        Check.notNull(key);
        Check.notNull(order);
        return (T a, T b) -> order.compare(key.apply(a), key.apply(b));
    }

    static <T> Comparator<T> comparingInt(ToIntFunction<? super T> key) {
        Check.notNull(key);
        return (T a, T b) -> Integer.compare(key.applyAsInt(a), key.applyAsInt(b));
    }

    static <T> Comparator<T> comparingLong(ToLongFunction<? super T> key) {
        Check.notNull(key);
        return (T a, T b) -> Long.compare(key.applyAsLong(a), key.applyAsLong(b));
    }

    static <T> Comparator<T> comparingDouble(ToDoubleFunction<? super T> key) {
        Check.notNull(key);
        return (T a, T b) -> Double.compare(key.applyAsDouble(a), key.applyAsDouble(b));
    }
}
