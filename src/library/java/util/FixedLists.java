package java.util;

import java.util.function.Predicate;
import stryker.Check;
import stryker.Model;
import stryker.NoEntry;

/** The lists that do not own an array that can grow. */
final class FixedLists {
    /** `Arrays.asList`. */
    @NoEntry
    static class OfArray<E> extends ModelList<E> implements RandomAccess {
        private final Object[] elements;

        OfArray(Object[] elements) { this.elements = elements; }

        final Object[] contents() { return elements; }

        void replace(Object[] contents) {
            if (contents.length != elements.length) throw new UnsupportedOperationException();
        }

        RuntimeException noCurrentElement() {
            Model.inexact("which exception the iterator of a fixed-size list throws");
            return super.noCurrentElement();
        }

        public E get(int index) { return at(index); }
        public void add(int index, E element) { throw new UnsupportedOperationException(); }
        public E remove(int index) { throw new UnsupportedOperationException(); }
    }

    /** `nCopies`. Unlike `List.of`, it refuses only the writes that would change it. */
    @NoEntry
    static class Copies<E> extends OfArray<E> {
        Copies(Object[] elements) { super(elements); }

        void store(int index, Object element) { throw new UnsupportedOperationException(); }

        public E set(int index, E element) { throw new UnsupportedOperationException(); }

        public E get(int index) {
            Check.index(index, size());
            return at(index);
        }
    }

    /** `singletonList`. */
    @NoEntry
    static final class Singleton<E> extends Copies<E> {
        Singleton(E element) { super(new Object[] {element}); }

        public void sort(Comparator<? super E> comparator) {}
        public boolean removeIf(Predicate<? super E> test) { throw new UnsupportedOperationException(); }
    }

    /** `List.of`. */
    @NoEntry
    static final class Immutable<E> extends OfArray<E> {
        Immutable(Object[] elements) { super(elements); }

        void checkWritable() { throw new UnsupportedOperationException(); }

        int find(Object element) {
            Check.notNull(element);
            return super.find(element);
        }

        public E get(int index) {
            if (size() == 1 || size() == 2) Check.index(index, size());
            return at(index);
        }
    }

    /** `subList`. */
    @NoEntry
    static final class Part<E> extends ModelList<E> {
        private final ModelList<E> whole;
        private final int from;
        private int to;
        private Object version;

        Part(ModelList<E> whole, int from, int to) {
            this.whole = whole;
            this.from = from;
            this.to = to;
            version = whole.version();
        }

        Object[] contents() {
            if (whole.version() != version) interfered();
            return Elements.slice(whole.contents(), from, to);
        }

        void replace(Object[] contents) {
            if (whole.version() != version) interfered();
            whole.checkWritable();
            whole.replace(Elements.splice(whole.contents(), from, to, contents));
            to = from + contents.length;
            version = whole.version();
        }

        Object version() { return whole.version(); }
        void store(int index, Object element) { whole.store(from + index, element); }
        void checkWritable() { whole.checkWritable(); }
    }
}
