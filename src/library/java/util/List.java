package java.util;

import java.util.function.UnaryOperator;
import stryker.Check;

public interface List<E> extends Collection<E> {
    E get(int index);
    E set(int index, E element);
    void add(int index, E element);
    boolean addAll(int index, Collection<? extends E> other);
    E remove(int index);
    int indexOf(Object element);
    int lastIndexOf(Object element);
    ListIterator<E> listIterator();
    ListIterator<E> listIterator(int index);
    List<E> subList(int from, int to);

    default void sort(Comparator<? super E> comparator) {
        Object[] sorted = toArray();
        Arrays.sort((E[]) sorted, comparator);
        for (int i = 0; i < sorted.length; i++) set(i, (E) sorted[i]);
    }

    default void replaceAll(UnaryOperator<E> operator) {
        Check.notNull(operator);
        Object[] all = toArray();
        for (int i = 0; i < all.length; i++) set(i, operator.apply((E) all[i]));
    }

    default void addFirst(E element) { add(0, element); }
    default void addLast(E element) { add(element); }
    default E getFirst() { Elements.checkAny(size()); return get(0); }
    default E getLast() { Elements.checkAny(size()); return get(size() - 1); }
    default E removeFirst() { Elements.checkAny(size()); return remove(0); }
    default E removeLast() { Elements.checkAny(size()); return remove(size() - 1); }

    static <E> List<E> of(E... elements) {
        return new FixedLists.Immutable<E>(Elements.withoutNull(elements));
    }

    static <E> List<E> copyOf(Collection<? extends E> other) {
        if (other instanceof FixedLists.Immutable) return (List<E>) other;
        return new FixedLists.Immutable<E>(Elements.withoutNull(other.toArray()));
    }
}
