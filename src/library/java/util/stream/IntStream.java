package java.util.stream;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.IntBinaryOperator;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import stryker.NonNull;
import stryker.Owned;

public final class IntStream {
    @Owned @NonNull private final Stream<Integer> boxes;

    IntStream(Stream<Integer> boxes) { this.boxes = boxes; }

    public static IntStream of(int... values) {
        Object[] boxes = new Object[values.length];
        for (int i = 0; i < boxes.length; i++) boxes[i] = Integer.valueOf(values[i]);
        return new IntStream(new Stream<Integer>(boxes));
    }

    public static IntStream range(int from, int to) { return from < to ? rangeClosed(from, to - 1) : of(new int[0]); }

    public static IntStream rangeClosed(int first, int last) {
        int[] values = new int[first > last ? 0 : (int) Math.min((long) last - first + 1, Integer.MAX_VALUE)];
        for (int i = 0; i < values.length; i++) values[i] = first + i;
        return of(values);
    }

    public Stream<Integer> boxed() { return boxes; }
    public IntStream filter(IntPredicate test) { return new IntStream(boxes.filter((Integer n) -> test.test(n))); }
    public IntStream map(IntUnaryOperator operator) { return boxes.mapToInt((Integer n) -> operator.applyAsInt(n)); }
    public <U> Stream<U> mapToObj(IntFunction<? extends U> function) { return boxes.<U>map((Integer n) -> function.apply(n)); }
    public LongStream asLongStream() { return boxes.mapToLong((Integer n) -> n.longValue()); }
    public IntStream distinct() { return new IntStream(boxes.distinct()); }
    public IntStream sorted() { return new IntStream(boxes.sorted()); }
    public IntStream limit(long count) { return new IntStream(boxes.limit(count)); }
    public IntStream skip(long count) { return new IntStream(boxes.skip(count)); }
    public boolean anyMatch(IntPredicate test) { return boxes.anyMatch((Integer n) -> test.test(n)); }
    public boolean allMatch(IntPredicate test) { return boxes.allMatch((Integer n) -> test.test(n)); }
    public boolean noneMatch(IntPredicate test) { return !anyMatch(test); }
    public void forEach(IntConsumer action) { boxes.forEach((Integer n) -> action.accept(n)); }
    public long count() { return boxes.count(); }
    public int sum() { return reduce(0, (int a, int b) -> a + b); }
    public OptionalInt findFirst() { return unboxed(boxes.findFirst()); }
    public OptionalInt min() { return unboxed(boxes.min((Integer a, Integer b) -> a.compareTo(b))); }
    public OptionalInt max() { return unboxed(boxes.max((Integer a, Integer b) -> a.compareTo(b))); }

    public int reduce(int identity, IntBinaryOperator operator) {
        int[] values = toArray();
        for (int i = 0; i < values.length; i++) identity = operator.applyAsInt(identity, values[i]);
        return identity;
    }

    public OptionalDouble average() {
        int[] values = toArray();
        long sum = 0;
        for (int i = 0; i < values.length; i++) sum += values[i];
        return values.length == 0 ? OptionalDouble.empty() : OptionalDouble.of((double) sum / values.length);
    }

    public int[] toArray() {
        Object[] all = boxes.toArray();
        int[] values = new int[all.length];
        for (int i = 0; i < all.length; i++) values[i] = (Integer) all[i];
        return values;
    }

    private static OptionalInt unboxed(Optional<Integer> box) {
        return box.isPresent() ? OptionalInt.of(box.get()) : OptionalInt.empty();
    }
}
