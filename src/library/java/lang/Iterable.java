package java.lang;

import java.util.Iterator;
import java.util.function.Consumer;
import stryker.Check;

public interface Iterable<T> {
    Iterator<T> iterator();

    default void forEach(Consumer<? super T> action) {
        Check.notNull(action);
        for (T element : this) action.accept(element);
    }
}
