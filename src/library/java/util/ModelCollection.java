package java.util;

import java.util.function.Predicate;
import java.util.stream.ModelSource;
import java.util.stream.Stream;
import stryker.Check;
import stryker.Model;
import stryker.NoEntry;

/**
 * What all modelled collections share. A change of structure replaces the array of elements, so that
 * array's identity does the job of the JDK's modification count.
 */
abstract class ModelCollection<E> implements Collection<E> {
    /** One cell for each element. The caller leaves it unchanged. */
    abstract Object[] contents();

    /** Sets the elements, where they are nothing but that array. */
    void replace(Object[] contents) {
        throw new UnsupportedOperationException();
    }

    E at(int index) { return (E) contents()[index]; }
    Object version() { return contents(); }
    void removeAt(int index) { replace(Elements.without(contents(), index)); }
    void checkWritable() {}

    /** Whether the order of iteration depends on hash codes. */
    boolean isHashed() { return false; }

    /** An iterator meets a change that it did not make. */
    void interfered() {
        throw new ConcurrentModificationException();
    }

    int find(Object element) {
        Object[] all = contents();
        for (int i = 0; i < all.length; i++) {
            if (Elements.matches(element, at(i))) return i;
        }
        return -1;
    }

    /** The elements in no particular order, which unlike the real order is known. */
    static Object[] unordered(Collection<?> collection) {
        if (!(collection instanceof ModelCollection)) return collection.toArray();
        return ((ModelCollection<?>) collection).snapshot();
    }

    Object[] snapshot() { return contents(); }

    /** The indexes in the order of iteration: for a hashed collection, any order. */
    final int[] order() {
        int[] order = new int[size()];
        for (int i = 0; i < order.length; i++) {
            int place = i > 0 && isHashed() ? i - Model.anyInt(0, i) : i;
            order[i] = order[place];
            order[place] = i;
        }
        return order;
    }

    public int size() { return contents().length; }
    public boolean isEmpty() { return size() == 0; }
    public boolean contains(Object element) { return find(element) >= 0; }
    public Iterator<E> iterator() { return new Cursor<E>(this); }

    public Stream<E> stream() {
        Object version = version();
        return new ModelSource<E>(isHashed() ? toArray() : snapshot(), () -> version() == version);
    }

    public Object[] toArray() {
        Object[] all = snapshot();
        if (!isHashed()) return Elements.copy(all);
        int[] order = order();
        Object[] ordered = new Object[all.length];
        for (int i = 0; i < all.length; i++) ordered[i] = all[order[i]];
        return ordered;
    }

    public <T> T[] toArray(T[] array) {
        Object[] all = toArray();
        Object[] target = array.length < all.length ? Model.newArrayLike(array, all.length) : array;
        for (int i = 0; i < all.length; i++) target[i] = all[i];
        if (target.length > all.length) target[all.length] = null;
        return (T[]) target;
    }

    public boolean containsAll(Collection<?> other) {
        Object[] all = unordered(other);
        for (int i = 0; i < all.length; i++) {
            if (!contains(all[i])) return false;
        }
        return true;
    }

    public boolean add(E element) {
        throw new UnsupportedOperationException();
    }

    public boolean addAll(Collection<? extends E> other) {
        checkWritable();
        Object[] all = isHashed() ? unordered(other) : other.toArray();
        boolean changed = false;
        for (int i = 0; i < all.length; i++) changed |= add((E) all[i]);
        return changed;
    }

    public boolean remove(Object element) {
        checkWritable();
        int index = find(element);
        if (index >= 0) removeAt(index);
        return index >= 0;
    }

    public boolean removeIf(Predicate<? super E> test) {
        checkWritable();
        Check.notNull(test);
        Object[] all = snapshot();
        Object version = version();
        boolean[] doomed = new boolean[all.length];
        for (int i = 0; i < all.length; i++) doomed[i] = test.test((E) all[i]);
        if (version() != version) interfered();
        return removeMarked(doomed);
    }

    public boolean removeAll(Collection<?> other) { return removeShared(other, true); }
    public boolean retainAll(Collection<?> other) { return removeShared(other, false); }

    private boolean removeShared(Collection<?> other, boolean shared) {
        checkWritable();
        Check.notNull(other);
        Object[] all = snapshot();
        boolean[] doomed = new boolean[all.length];
        for (int i = 0; i < all.length; i++) doomed[i] = other.contains(all[i]) == shared;
        return removeMarked(doomed);
    }

    boolean removeMarked(boolean[] doomed) {
        Object[] kept = unmarked(contents(), doomed);
        if (kept.length == doomed.length) return false;
        replace(kept);
        return true;
    }

    static Object[] unmarked(Object[] all, boolean[] marks) {
        Object[] kept = new Object[all.length];
        int count = 0;
        for (int i = 0; i < all.length; i++) {
            if (!marks[i]) kept[count++] = all[i];
        }
        return Elements.slice(kept, 0, count);
    }

    public void clear() {
        checkWritable();
        replace(new Object[0]);
    }

    public String toString() {
        Object[] all = toArray();
        String text = "[";
        for (int i = 0; i < all.length; i++) {
            text = text + (i == 0 ? "" : ", ") + (all[i] == this ? "(this Collection)" : all[i]);
        }
        return text + "]";
    }

    @NoEntry
    private static final class Cursor<E> implements Iterator<E> {
        private final ModelCollection<E> owner;
        private final int[] order;
        private Object version;
        private int next;
        private int last = -1;

        Cursor(ModelCollection<E> owner) {
            this.owner = owner;
            order = owner.order();
            version = owner.version();
        }

        public boolean hasNext() {
            return next < order.length;
        }

        public E next() {
            if (owner.version() != version) owner.interfered();
            if (next >= order.length) throw new NoSuchElementException();
            last = order[next++];
            return owner.at(last);
        }

        public void remove() {
            owner.checkWritable();
            if (last < 0) throw new IllegalStateException();
            if (owner.version() != version) owner.interfered();
            owner.removeAt(last);
            for (int i = 0; i < order.length; i++) {
                if (order[i] > last) order[i]--;
            }
            version = owner.version();
            last = -1;
        }
    }
}
