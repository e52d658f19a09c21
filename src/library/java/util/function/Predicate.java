package java.util.function;

import stryker.Check;

public interface Predicate<T> {
    boolean test(T argument);

    default Predicate<T> and(Predicate<? super T> other) {
        Check.notNull(other);
        return (T argument) -> test(argument) && other.test(argument);
    }

    default Predicate<T> or(Predicate<? super T> other) {
        Check.notNull(other);
        return (T argument) -> test(argument) || other.test(argument);
    }

    default Predicate<T> negate() {
        return (T argument) -> !test(argument);
    }
}
