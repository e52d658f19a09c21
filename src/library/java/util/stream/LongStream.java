package java.util.stream;

import java.util.function.LongPredicate;
import stryker.NonNull;
import stryker.Owned;

public final class LongStream {
    @Owned @NonNull private final Stream<Long> boxes;

    LongStream(Stream<Long> boxes) { this.boxes = boxes; }

    public Stream<Long> boxed() { return boxes; }
    public LongStream filter(LongPredicate test) { return new LongStream(boxes.filter((Long n) -> test.test(n))); }
    public long count() { return boxes.count(); }

    public long sum() {
        Object[] all = boxes.toArray();
        long sum = 0;
        for (int i = 0; i < all.length; i++) sum += (Long) all[i];
        return sum;
    }
}
