package java.util;

import java.util.function.Predicate;
import stryker.Check;
import stryker.Model;
import stryker.NoEntry;

/** Unmodifiable views. Over a private copy, and strict about null, they are `Set.of` and `Map.of`. */
final class ReadOnly {
    static <T> T modelled(T collection) {
        Check.notNull(collection);
        if (collection instanceof ModelCollection || collection instanceof ModelMap) return collection;
        throw Model.unsupported("an unmodifiable view of a collection of the program's own");
    }

    @NoEntry
    static final class OfCollection<E> extends ModelCollection<E> {
        private final ModelCollection<E> viewed;

        OfCollection(Collection<? extends E> viewed) { this.viewed = (ModelCollection<E>) modelled(viewed); }

        Object[] contents() { return viewed.snapshot(); }
        Object version() { return viewed.version(); }
        boolean isHashed() { return viewed.isHashed(); }
        void interfered() { viewed.interfered(); }
        int find(Object element) { return viewed.find(element); }
        void checkWritable() { throw new UnsupportedOperationException(); }
    }

    @NoEntry
    static final class OfList<E> extends ModelList<E> {
        private final ModelList<E> viewed;

        OfList(List<? extends E> viewed) { this.viewed = (ModelList<E>) modelled(viewed); }

        Object[] contents() { return viewed.contents(); }
        Object version() { return viewed.version(); }
        int find(Object element) { return viewed.find(element); }
        boolean continuesAt(int index) { return viewed.continuesAt(index); }
        void checkWritable() { throw new UnsupportedOperationException(); }
        public E get(int index) { return viewed.get(index); }
    }

    @NoEntry
    static final class OfSet<E> extends ModelSet<E> {
        private final ModelCollection<E> viewed;
        private final boolean strict;

        OfSet(Set<? extends E> viewed, boolean strict) {
            this.viewed = (ModelCollection<E>) modelled(viewed);
            this.strict = strict;
        }

        int find(Object element) {
            if (strict) Check.notNull(element);
            return viewed.find(element);
        }

        Object[] contents() { return viewed.snapshot(); }
        Object version() { return viewed.version(); }
        boolean isHashed() { return viewed.isHashed(); }
        void interfered() { viewed.interfered(); }
        void checkWritable() { throw new UnsupportedOperationException(); }
    }

    @NoEntry
    static final class OfMap<K, V> extends ModelMap<K, V> {
        private final ModelMap<K, V> viewed;
        private final boolean strict;

        OfMap(Map<? extends K, ? extends V> viewed, boolean strict) {
            this.viewed = (ModelMap<K, V>) modelled(viewed);
            this.strict = strict;
        }

        int find(Object key) {
            if (strict) Check.notNull(key);
            return viewed.find(key);
        }

        Object[] keyArray() { return viewed.keyArray(); }
        Object[] valueArray() { return viewed.valueArray(); }
        boolean isHashed() { return viewed.isHashed(); }
        void interfered() { viewed.interfered(); }
        void checkValue(Object value) { if (strict) Check.notNull(value); else viewed.checkValue(value); }
        void checkWritable() { throw new UnsupportedOperationException(); }

        void checkViewWritable() {
            if (strict) Model.inexact("whether a view of `Map.of` refuses a write that changes nothing");
            checkWritable();
        }
    }

    /** `emptySet` and `singleton`, which refuse only the writes that would change them. */
    @NoEntry
    static final class TinySet<E> extends ModelSet<E> {
        private final Object[] elements;

        TinySet(Object[] elements) { this.elements = elements; }

        Object[] contents() { return elements; }

        void replace(Object[] contents) {
            if (contents.length != elements.length) throw new UnsupportedOperationException();
        }

        public boolean removeIf(Predicate<? super E> test) {
            if (elements.length > 0) throw new UnsupportedOperationException();
            return super.removeIf(test);
        }
    }

    /** `emptyMap`, which lets nothing in but does not mind a removal. */
    @NoEntry
    static final class EmptyMap<K, V> extends ModelMap<K, V> {
        private final Object[] none = new Object[0];

        Object[] keyArray() { return none; }
        Object[] valueArray() { return none; }
        int find(Object key) { return -1; }
        void checkWritable() { throw new UnsupportedOperationException(); }
        void checkViewWritable() {}

        public V remove(Object key) { return null; }
        public void clear() {}

        public void putAll(Map<? extends K, ? extends V> other) {
            if (!other.isEmpty()) checkWritable();
        }
    }
}
