package java.util;

import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import stryker.Check;
import stryker.NoEntry;
import stryker.Text;

abstract class ModelList<E> extends ModelCollection<E> implements List<E> {
    void store(int index, Object element) { contents()[index] = element; }
    void checkIndex(int index, int length) { Check.index(index, length); }

    /** An iterator is asked to change an element, and it is at none. */
    RuntimeException noCurrentElement() { return new IllegalStateException(); }

    /** Whether an iterator at this index has more. */
    boolean continuesAt(int index) { return index != size(); }

    public E get(int index) {
        checkIndex(index, size());
        return at(index);
    }

    public E set(int index, E element) {
        checkWritable();
        E old = get(index);
        store(index, element);
        return old;
    }

    public boolean add(E element) {
        replace(Elements.appended(contents(), element));
        return true;
    }

    public void add(int index, E element) {
        checkWritable();
        checkIndex(index, size() + 1);
        replace(Elements.with(contents(), index, element));
    }

    public boolean addAll(Collection<? extends E> other) {
        return addAll(size(), other);
    }

    public boolean addAll(int index, Collection<? extends E> other) {
        checkWritable();
        checkIndex(index, size() + 1);
        Object[] added = other.toArray();
        if (added.length > 0 || this instanceof ArrayList) {
            replace(Elements.splice(contents(), index, index, added));
        }
        return added.length > 0;
    }

    public E remove(int index) {
        checkWritable();
        E old = get(index);
        removeAt(index);
        return old;
    }

    public void sort(Comparator<? super E> comparator) {
        checkWritable();
        Object[] sorted = toArray();
        Arrays.sort((E[]) sorted, comparator);
        for (int i = 0; i < sorted.length; i++) store(i, sorted[i]);
    }

    public void replaceAll(UnaryOperator<E> operator) {
        checkWritable();
        Check.notNull(operator);
        Object[] all = contents();
        for (int i = 0; i < all.length; i++) store(i, operator.apply((E) all[i]));
    }

    public int indexOf(Object element) { return find(element); }

    public int lastIndexOf(Object element) {
        Object[] all = contents();
        int last = find(element);
        for (int i = 0; i < all.length; i++) {
            if (Elements.matches(element, all[i])) last = i;
        }
        return last;
    }

    public Iterator<E> iterator() { return new ListCursor<E>(this, 0); }
    public ListIterator<E> listIterator() { return new ListCursor<E>(this, 0); }

    public ListIterator<E> listIterator(int index) {
        Check.index(index, size() + 1);
        return new ListCursor<E>(this, index);
    }

    public void forEach(Consumer<? super E> action) {
        Check.notNull(action);
        Object[] all = contents();
        Object version = version();
        for (int i = 0; i < all.length; i++) {
            action.accept((E) all[i]);
            if (version() != version && (continuesAt(i + 1) || this instanceof RandomAccess)) interfered();
        }
    }

    public List<E> subList(int from, int to) {
        if (from < 0 || to > size()) throw new IndexOutOfBoundsException(Text.unknown());
        Check.argument(from <= to);
        return new FixedLists.Part<E>(this, from, to);
    }

    public boolean equals(Object other) {
        if (other == this) return true;
        if (!(other instanceof List)) return false;
        return Arrays.equals(contents(), unordered((List<?>) other));
    }

    public int hashCode() { return Arrays.hashCode(contents()); }

    @NoEntry
    private static final class ListCursor<E> implements ListIterator<E> {
        private final ModelList<E> list;
        private Object version;
        private int next;
        private int last = -1;

        ListCursor(ModelList<E> list, int next) {
            this.list = list;
            this.next = next;
            version = list.version();
        }

        public boolean hasNext() { return list.continuesAt(next); }
        public boolean hasPrevious() { return next != 0; }
        public int nextIndex() { return next; }
        public int previousIndex() { return next - 1; }

        public E next() {
            checkVersion();
            if (next >= list.size()) throw new NoSuchElementException();
            last = next++;
            return list.at(last);
        }

        public E previous() {
            checkVersion();
            Elements.checkAny(next);
            last = --next;
            return list.at(last);
        }

        public void remove() {
            checkLast();
            list.removeAt(last);
            next = last;
            changed();
        }

        public void set(E element) {
            checkLast();
            list.store(last, element);
        }

        public void add(E element) {
            checkVersion();
            list.add(next++, element);
            changed();
        }

        private void checkVersion() {
            if (list.version() != version) list.interfered();
        }

        private void checkLast() {
            list.checkWritable();
            if (last < 0) throw list.noCurrentElement();
            checkVersion();
        }

        private void changed() {
            version = list.version();
            last = -1;
        }
    }
}
