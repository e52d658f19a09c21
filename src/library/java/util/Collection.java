package java.util;

import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;
import stryker.Model;

public interface Collection<E> extends Iterable<E> {
    int size();
    boolean isEmpty();
    boolean contains(Object element);
    boolean containsAll(Collection<?> other);
    Iterator<E> iterator();
    Object[] toArray();
    <T> T[] toArray(T[] array);
    boolean add(E element);
    boolean addAll(Collection<? extends E> other);
    boolean remove(Object element);
    boolean removeAll(Collection<?> other);
    boolean retainAll(Collection<?> other);
    void clear();

    default <T> T[] toArray(IntFunction<T[]> generator) {
        return toArray(generator.apply(0));
    }

    default boolean removeIf(Predicate<? super E> test) {
        throw Model.unsupported("`removeIf` on a collection of the program's own");
    }

    default Stream<E> stream() {
        return Stream.of((E[]) toArray());
    }
}
