package java.util.stream;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import stryker.Check;
import stryker.NoEntry;
import stryker.NonNull;
import stryker.Owned;

/**
 * A sequential stream. As in the JDK, an element goes through all stages before the next one starts,
 * so that a search stops calling functions once it has its answer.
 */
public class Stream<T> {
    /** One cell for each element that goes into the first stage. */
    @Owned @NonNull final T[] source;
    private boolean used;

    //@ invariant !used;

    Stream(Object[] source) { this.source = (T[]) source; }

    /** What the source's element at this index becomes; the source itself if a stage drops it. */
    Object pull(int index) { return source[index]; }

    /** Whether no later element can get through. */
    boolean isSpent() { return false; }

    /** Whether no stage drops elements. */
    boolean isSized() { return true; }

    /** Comes before the first element is read, and after each has gone through. */
    void checkSource() {}

    final void use() {
        if (used) throw new IllegalStateException("stream has already been operated upon or closed");
        used = true;
        checkSource();
    }

    public static <T> Stream<T> empty() { return new Stream<T>(new Object[0]); }
    public static <T> Stream<T> of(T element) { return new Stream<T>(new Object[] {element}); }
    public static <T> Stream<T> ofNullable(T element) { return new Stream<T>(element == null ? new Object[0] : new Object[] {element}); }

    public static <T> Stream<T> of(T... elements) {
        Check.notNull(elements);
        return new Stream<T>(elements);
    }

    public Stream<T> filter(Predicate<? super T> test) { return new Filtered<T>(this, test); }
    public <R> Stream<R> map(Function<? super T, ? extends R> function) { return new Mapped<T, R>(this, function); }
    public Stream<T> limit(long count) { return new Window<T>(this, 0, count); }
    public Stream<T> skip(long count) { return new Window<T>(this, count, Long.MAX_VALUE); }
    public Stream<T> sorted() { return sortedBy(null); }
    public Stream<T> sorted(Comparator<? super T> order) { return sortedBy(Objects.requireNonNull(order)); }

    public IntStream mapToInt(ToIntFunction<? super T> function) {
        return new IntStream(new Mapped<T, Integer>(this, (T element) -> Integer.valueOf(function.applyAsInt(element))));
    }

    public LongStream mapToLong(ToLongFunction<? super T> function) {
        return new LongStream(new Mapped<T, Long>(this, (T element) -> Long.valueOf(function.applyAsLong(element))));
    }

    public Stream<T> distinct() {
        HashSet<T> seen = new HashSet<T>();
        return filter((T element) -> seen.add(element));
    }

    /** It sorts at once, where the JDK waits for the last stage. What sorting throws comes earlier. */
    private Stream<T> sortedBy(Comparator<? super T> order) {
        T[] all = (T[]) toArray();
        Arrays.sort(all, order);
        return new Stream<T>(all);
    }

    /** The first element on which the test gives this answer, or else the source. */
    private Object search(Predicate<? super T> test, boolean wanted) {
        Check.notNull(test);
        use();
        for (int i = 0; i < source.length && !isSpent(); i++) {
            Object element = pull(i);
            boolean isFound = element != source && test.test((T) element) == wanted;
            checkSource();
            if (isFound) return element;
        }
        return source;
    }

    public boolean anyMatch(Predicate<? super T> test) { return search(test, true) != source; }
    public boolean allMatch(Predicate<? super T> test) { return search(test, false) == source; }
    public boolean noneMatch(Predicate<? super T> test) { return search(test, true) == source; }
    public Optional<T> findAny() { return findFirst(); }

    public Optional<T> findFirst() {
        Object first = search((T element) -> true, true);
        if (first != source) Check.notNull(first);
        return Optional.ofNullable(first == source ? null : (T) first);
    }

    public void forEach(Consumer<? super T> action) {
        Check.notNull(action);
        use();
        for (int i = 0; i < source.length && !isSpent(); i++) {
            Object element = pull(i);
            if (element != source) action.accept((T) element);
            checkSource();
        }
    }

    public Object[] toArray() {
        use();
        Object[] all = new Object[source.length];
        int count = 0;
        for (int i = 0; i < source.length && !isSpent(); i++) {
            Object element = pull(i);
            if (element != source) all[count++] = element;
            checkSource();
        }
        return Arrays.copyOf(all, count);
    }

    public <A> A[] toArray(IntFunction<A[]> generator) { return toList().toArray(generator); }
    public List<T> toList() { return Collections.unmodifiableList(new ArrayList<T>(Arrays.asList((T[]) toArray()))); }
    public <R, A> R collect(Collector<? super T, A, R> collector) { return collector.finisher.apply(toArray()); }

    public long count() {
        if (!isSized()) return toArray().length;
        use();
        return source.length;
    }

    public T reduce(T identity, BinaryOperator<T> operator) {
        Object[] all = toArray();
        for (int i = 0; i < all.length; i++) identity = operator.apply(identity, (T) all[i]);
        return identity;
    }

    public Optional<T> reduce(BinaryOperator<T> operator) {
        Object[] all = toArray();
        if (all.length == 0) return Optional.empty();
        T result = (T) all[0];
        for (int i = 1; i < all.length; i++) result = operator.apply(result, (T) all[i]);
        return Optional.of(result);
    }

    public Optional<T> min(Comparator<? super T> order) { return reduce((T a, T b) -> order.compare(a, b) <= 0 ? a : b); }
    public Optional<T> max(Comparator<? super T> order) { return reduce((T a, T b) -> order.compare(a, b) >= 0 ? a : b); }

    private abstract static class Stage<S, T> extends Stream<T> {
        final Stream<S> previous;

        Stage(Stream<S> previous) {
            super(previous.source);
            previous.use();
            this.previous = previous;
        }

        void checkSource() { previous.checkSource(); }
        boolean isSpent() { return previous.isSpent(); }
        boolean isSized() { return false; }
    }

    @NoEntry
    private static final class Filtered<T> extends Stage<T, T> {
        private final Predicate<? super T> test;

        Filtered(Stream<T> previous, Predicate<? super T> test) {
            super(previous);
            Check.notNull(test);
            this.test = test;
        }

        Object pull(int index) {
            Object element = previous.pull(index);
            return element != source && test.test((T) element) ? element : source;
        }
    }

    @NoEntry
    private static final class Mapped<S, T> extends Stage<S, T> {
        private final Function<? super S, ? extends T> function;

        Mapped(Stream<S> previous, Function<? super S, ? extends T> function) {
            super(previous);
            Check.notNull(function);
            this.function = function;
        }

        boolean isSized() { return previous.isSized(); }

        Object pull(int index) {
            Object element = previous.pull(index);
            if (element == source) return element;
            return function.apply((S) element);
        }
    }

    @NoEntry
    private static final class Window<T> extends Stage<T, T> {
        private long skipped;
        private long left;

        Window(Stream<T> previous, long skipped, long left) {
            super(previous);
            Check.argument(skipped >= 0 && left >= 0);
            this.skipped = skipped;
            this.left = left;
        }

        boolean isSpent() { return left == 0 || previous.isSpent(); }

        Object pull(int index) {
            Object element = previous.pull(index);
            if (element == source || skipped-- > 0) return source;
            left--;
            return element;
        }
    }
}
