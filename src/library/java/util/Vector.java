package java.util;

import stryker.Check;

public class Vector<E> extends ModelGrowingList<E> implements RandomAccess {
    public Vector() {
        super(new Object[0]);
    }

    public Vector(int capacity) {
        this();
        Check.argument(capacity >= 0);
    }

    public Vector(Collection<? extends E> other) {
        super(Elements.copy(other.toArray()));
    }

    void checkIndex(int index, int length) {
        if (index < 0 || index >= length) throw new ArrayIndexOutOfBoundsException(index);
    }

    public E elementAt(int index) { return get(index); }
    public E firstElement() { return getFirst(); }
    public E lastElement() { return getLast(); }
    public void addElement(E element) { add(element); }
    public void insertElementAt(E element, int index) { add(index, element); }
    public void setElementAt(E element, int index) { set(index, element); }
    public boolean removeElement(Object element) { return remove(element); }
    public void removeElementAt(int index) { remove(index); }
    public void removeAllElements() { clear(); }
}
