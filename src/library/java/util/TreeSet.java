package java.util;

import stryker.NonNull;
import stryker.Owned;

public class TreeSet<E> extends ModelSet<E> implements SortedSet<E> {
    @Owned @NonNull private E[] elements = (E[]) new Object[0];
    private Comparator<? super E> comparator;
    private UnknownOrder order;

    //@ invariant order == null || elements.length == 0;
    //@ invariant comparator == null;
    //@ invariant (\forall int i; 1 <= i && i < elements.length; Elements.compare(null, elements[i - 1], elements[i]) < 0);

    public TreeSet() {}
    public TreeSet(Comparator<? super E> comparator) { this.comparator = comparator; }

    public TreeSet(Collection<? extends E> other) {
        Object[] all = unordered(other);
        for (int i = 0; i < all.length; i++) add((E) all[i]);
    }

    public TreeSet(SortedSet<E> other) {
        comparator = ((TreeSet<E>) ReadOnly.modelled(other)).comparator;
        replace(other.toArray());
    }

    final Object[] contents() { UnknownOrder.refuse(order); return elements; }
    final void replace(Object[] contents) { elements = (E[]) contents; }
    final int find(Object element) { return Elements.search(contents(), element, comparator); }

    public boolean add(E element) {
        if (isEmpty()) Elements.compare(comparator, element, element);
        int index = find(element);
        if (index < 0) replace(Elements.with(elements, -1 - index, element));
        return index < 0;
    }

    /** The smaller side is gone through, so the sizes decide whose idea of equality counts. */
    public boolean removeAll(Collection<?> other) {
        if (size() <= other.size()) return super.removeAll(other);
        Object[] all = unordered(other);
        boolean changed = false;
        for (int i = 0; i < all.length; i++) changed |= remove(all[i]);
        return changed;
    }

    public E first() { Elements.checkAny(size()); return at(0); }
    public E last() { Elements.checkAny(size()); return at(size() - 1); }
    public E pollFirst() { return take(0); }
    public E pollLast() { return take(size() - 1); }
    public E lower(E element) { return neighbour(element, false, false); }
    public E floor(E element) { return neighbour(element, false, true); }
    public E ceiling(E element) { return neighbour(element, true, true); }
    public E higher(E element) { return neighbour(element, true, false); }

    private E take(int index) {
        if (isEmpty()) return null;
        E element = at(index);
        removeAt(index);
        return element;
    }

    private E neighbour(E element, boolean above, boolean inclusive) {
        return isEmpty() ? null : (E) Elements.neighbour(elements, find(element), above, inclusive);
    }
}
