package java.util.function;

import stryker.Check;

public interface Function<T, R> {
    R apply(T argument);

    default <V> Function<T, V> andThen(Function<? super R, ? extends V> after) {
        Check.notNull(after);
        return (T argument) -> after.apply(apply(argument));
    }

    default <V> Function<V, R> compose(Function<? super V, ? extends T> before) {
        Check.notNull(before);
        return (V argument) -> apply(before.apply(argument));
    }

    static <T> Function<T, T> identity() {
        return (T argument) -> argument;
    }
}
