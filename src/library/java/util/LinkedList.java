package java.util;

public class LinkedList<E> extends ModelGrowingList<E> implements Deque<E> {
    public LinkedList() {
        super(new Object[0]);
    }

    public LinkedList(Collection<? extends E> other) {
        super(Elements.copy(other.toArray()));
    }

    boolean continuesAt(int index) { return index < size(); }

    public void addFirst(E element) { add(0, element); }
    public void addLast(E element) { add(element); }
    public E getFirst() { Elements.checkAny(size()); return at(0); }
    public E getLast() { Elements.checkAny(size()); return at(size() - 1); }
    public E removeFirst() { Elements.checkAny(size()); return remove(0); }
    public E removeLast() { Elements.checkAny(size()); return remove(size() - 1); }
}
