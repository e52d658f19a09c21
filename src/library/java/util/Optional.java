package java.util;

import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import stryker.Check;
import stryker.Deliberate;

public final class Optional<T> {
    private final T value;

    private Optional(T value) { this.value = value; }

    public static <T> Optional<T> empty() { return new Optional<T>(null); }
    public static <T> Optional<T> ofNullable(T value) { return new Optional<T>(value); }

    public static <T> Optional<T> of(T value) {
        Check.notNull(value);
        return new Optional<T>(value);
    }

    public T get() {
        if (value == null) throw new NoSuchElementException("No value present");
        return value;
    }

    @Deliberate
    public T orElseThrow() {
        if (value == null) throw new NoSuchElementException("No value present");
        return value;
    }

    @Deliberate
    public <X extends Throwable> T orElseThrow(Supplier<? extends X> exception) throws X {
        if (value == null) throw exception.get();
        return value;
    }

    public boolean isPresent() { return value != null; }
    public boolean isEmpty() { return value == null; }
    public T orElse(T otherwise) { return value != null ? value : otherwise; }
    public T orElseGet(Supplier<? extends T> otherwise) { return value != null ? value : otherwise.get(); }

    public void ifPresent(Consumer<? super T> action) {
        if (value != null) action.accept(value);
    }

    public void ifPresentOrElse(Consumer<? super T> action, Runnable otherwise) {
        if (value != null) action.accept(value); else otherwise.run();
    }

    public Optional<T> filter(Predicate<? super T> test) {
        Check.notNull(test);
        return value == null || test.test(value) ? this : new Optional<T>(null);
    }

    public <U> Optional<U> map(Function<? super T, ? extends U> function) {
        Check.notNull(function);
        return new Optional<U>(value == null ? null : function.apply(value));
    }

    public <U> Optional<U> flatMap(Function<? super T, ? extends Optional<? extends U>> function) {
        Check.notNull(function);
        if (value == null) return new Optional<U>(null);
        Optional<U> result = (Optional<U>) function.apply(value);
        Check.notNull(result);
        return result;
    }

    public Optional<T> or(Supplier<? extends Optional<? extends T>> otherwise) {
        Check.notNull(otherwise);
        if (value != null) return this;
        Optional<T> result = (Optional<T>) otherwise.get();
        Check.notNull(result);
        return result;
    }

    public Stream<T> stream() { return Stream.ofNullable(value); }
    public boolean equals(Object other) { return other instanceof Optional && Objects.equals(value, ((Optional<?>) other).value); }
    public int hashCode() { return Objects.hashCode(value); }
    public String toString() { return value == null ? "Optional.empty" : "Optional[" + value + "]"; }
}
