package java.util;

import stryker.Check;
import stryker.Model;
import stryker.NonNull;
import stryker.Owned;

/** A binary heap, since which of two equal elements comes out first can be observed. */
public class PriorityQueue<E> extends ModelCollection<E> implements Queue<E> {
    @Owned @NonNull private E[] elements = (E[]) new Object[0];
    private final Comparator<? super E> comparator;
    private UnknownOrder order;

    //@ invariant order == null || elements.length == 0;
    //@ invariant comparator == null;
    //@ invariant (\forall int i; 1 <= i && i < elements.length; !precedes(elements[i], elements[(i - 1) / 2]));

    public PriorityQueue() { comparator = null; }
    public PriorityQueue(int capacity) { this(capacity, null); }
    public PriorityQueue(Comparator<? super E> comparator) { this.comparator = comparator; }

    public PriorityQueue(int capacity, Comparator<? super E> comparator) {
        Check.argument(capacity > 0);
        this.comparator = comparator;
    }

    final Object[] contents() { UnknownOrder.refuse(order); return elements; }

    void replace(Object[] contents) {
        if (contents.length > 0) throw Model.unsupported("removing from the middle of a `PriorityQueue`");
        elements = (E[]) contents;
    }

    private /*@ pure helper @*/ boolean precedes(Object a, Object b) {
        return Elements.compare(comparator, a, b) < 0;
    }

    public boolean add(E element) { return offer(element); }
    public E peek() { return isEmpty() ? null : at(0); }

    public boolean offer(E element) {
        UnknownOrder.refuse(order);
        Check.notNull(comparator == null ? (Comparable<?>) element : element);
        Object[] heap = Elements.appended(elements, element);
        int hole = heap.length - 1;
        for (int level = 1; level < heap.length; level *= 2) {
            if (hole == 0 || !precedes(element, heap[hole - 1 >> 1])) break;
            heap[hole] = heap[hole - 1 >> 1];
            hole = hole - 1 >> 1;
        }
        heap[hole] = element;
        elements = (E[]) heap;
        return true;
    }

    public E poll() {
        if (isEmpty()) return null;
        E first = at(0);
        Object moved = at(size() - 1);
        Object[] heap = Elements.slice(elements, 0, size() - 1);
        int hole = 0;
        for (int level = 1; level < heap.length; level *= 2) {
            int child = 2 * hole + 1;
            if (child >= heap.length) break;
            if (child + 1 < heap.length && Elements.compare(comparator, heap[child], heap[child + 1]) > 0) child++;
            if (Elements.compare(comparator, moved, heap[child]) <= 0) break;
            heap[hole] = heap[child];
            hole = child;
        }
        if (heap.length > 0) heap[hole] = moved;
        elements = (E[]) heap;
        return first;
    }
}
