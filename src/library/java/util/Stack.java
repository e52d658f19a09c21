package java.util;

public class Stack<E> extends Vector<E> {
    public Stack() {}

    public E push(E element) {
        add(element);
        return element;
    }

    public E peek() {
        if (isEmpty()) throw new EmptyStackException();
        return at(size() - 1);
    }

    public E pop() {
        E top = peek();
        removeAt(size() - 1);
        return top;
    }

    public boolean empty() {
        return isEmpty();
    }

    public int search(Object element) {
        int index = lastIndexOf(element);
        return index < 0 ? -1 : size() - index;
    }
}
