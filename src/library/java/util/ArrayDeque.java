package java.util;

import stryker.Check;
import stryker.Entry;
import stryker.Model;
import stryker.NonNull;
import stryker.Owned;

@Entry
public class ArrayDeque<E> extends ModelCollection<E> implements Deque<E> {
    @Owned @NonNull private E[] elements = (E[]) new Object[0];

    public ArrayDeque() {}

    public ArrayDeque(int capacity) {}

    public ArrayDeque(Collection<? extends E> other) {
        elements = (E[]) Elements.withoutNull(other.toArray());
    }

    final Object[] contents() { return elements; }
    final void replace(Object[] contents) { elements = (E[]) contents; }

    void interfered() {
        throw Model.unsupported("changing an `ArrayDeque` while iterating over it");
    }

    public void addFirst(E element) {
        Check.notNull(element);
        replace(Elements.with(elements, 0, element));
    }

    public void addLast(E element) {
        Check.notNull(element);
        replace(Elements.appended(elements, element));
    }

    public boolean add(E element) { return offerLast(element); }
    public E getFirst() { Elements.checkAny(size()); return at(0); }
    public E getLast() { Elements.checkAny(size()); return at(size() - 1); }
    public E removeFirst() { E first = getFirst(); removeAt(0); return first; }
    public E removeLast() { E last = getLast(); removeAt(size() - 1); return last; }
}
