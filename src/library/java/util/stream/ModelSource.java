package java.util.stream;

import java.util.function.BooleanSupplier;
import stryker.Model;
import stryker.NoEntry;

/**
 * The stream of a collection. It keeps the array of elements that it began with, which the JDK's does not.
 * Public only because the collections are in another package.
 */
@NoEntry
public final class ModelSource<T> extends Stream<T> {
    private final BooleanSupplier isUnchanged;

    public ModelSource(Object[] elements, BooleanSupplier isUnchanged) {
        super(elements);
        this.isUnchanged = isUnchanged;
    }

    void checkSource() {
        if (!isUnchanged.getAsBoolean()) throw Model.unsupported("a change to a collection while a stream reads it");
    }
}
