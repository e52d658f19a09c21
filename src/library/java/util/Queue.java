package java.util;

public interface Queue<E> extends Collection<E> {
    boolean offer(E element);
    E poll();
    E peek();

    default E remove() { Elements.checkAny(size()); return poll(); }
    default E element() { Elements.checkAny(size()); return peek(); }
}
