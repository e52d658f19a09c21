package java.util;

import stryker.Check;
import stryker.Model;
import stryker.NoEntry;

/** A map's keys, values and entries, which change with it. */
final class MapViews {
    private abstract static class SetView<E> extends ModelSet<E> {
        final ModelMap<?, ?> map;

        SetView(ModelMap<?, ?> map) { this.map = map; }

        Object[] contents() { return map.keyArray(); }
        boolean isHashed() { return map.isHashed(); }
        void interfered() { map.interfered(); }
        void checkWritable() { map.checkViewWritable(); }
        void removeAt(int index) { map.removeAt(index); }
        boolean removeMarked(boolean[] doomed) { return map.removeMarked(doomed); }
        public void clear() { map.clear(); }
    }

    @NoEntry
    static final class Keys<K> extends SetView<K> {
        Keys(ModelMap<K, ?> map) { super(map); }

        int find(Object key) { return map.find(key); }
    }

    @NoEntry
    static final class Entries<K, V> extends SetView<Map.Entry<K, V>> {
        Entries(ModelMap<K, V> map) { super(map); }

        Map.Entry<K, V> at(int index) { return new Pair<K, V>((ModelMap<K, V>) map, index); }

        Object[] snapshot() {
            Object[] entries = new Object[size()];
            for (int i = 0; i < entries.length; i++) entries[i] = at(i);
            return entries;
        }
    }

    @NoEntry
    static final class Values<V> extends ModelCollection<V> {
        private final ModelMap<?, V> owner;

        Values(ModelMap<?, V> owner) { this.owner = owner; }

        Object[] contents() { return owner.valueArray(); }
        boolean isHashed() { return owner.isHashed(); }
        void interfered() { owner.interfered(); }
        void checkWritable() { owner.checkViewWritable(); }
        void removeAt(int index) { owner.removeAt(index); }
        boolean removeMarked(boolean[] doomed) { return owner.removeMarked(doomed); }
        public boolean contains(Object value) { return owner.containsValue(value); }
        public void clear() { owner.clear(); }

        /** Which of several equal values goes depends on the order. */
        public boolean remove(Object value) {
            checkWritable();
            if (!contains(value)) return false;
            Iterator<V> values = iterator();
            Object[] all = contents();
            for (int i = 0; i < all.length; i++) {
                if (Elements.matches(value, values.next())) break;
            }
            values.remove();
            return true;
        }
    }

    /** What `Map.entry` makes. */
    @NoEntry
    static final class Fixed<K, V> extends ModelEntry<K, V> {
        private final K key;
        private final V value;

        Fixed(K key, V value) {
            Check.notNull(key);
            Check.notNull(value);
            this.key = key;
            this.value = value;
        }

        public K getKey() { return key; }
        public V getValue() { return value; }
        public V setValue(V value) { throw new UnsupportedOperationException(); }
    }

    @NoEntry
    private static final class Pair<K, V> extends ModelEntry<K, V> {
        private final ModelMap<K, V> map;
        private final Object[] keys;
        private final Object[] values;
        private final int index;

        Pair(ModelMap<K, V> map, int index) {
            this.map = map;
            this.index = index;
            keys = map.keyArray();
            values = map.valueArray();
        }

        /** Where the entry is now, or a negative number if it was removed. */
        private int place() { return map.keyArray() == keys ? index : map.find(keys[index]); }

        public K getKey() { return (K) keys[index]; }

        public V getValue() {
            int place = place();
            return (V) (place < 0 ? values[index] : map.valueArray()[place]);
        }

        public V setValue(V value) {
            ModelMap.checkWrite(map, value);
            V old = getValue();
            int place = place();
            if (place < 0) throw Model.unsupported("`setValue` on an entry that was removed");
            map.valueArray()[place] = value;
            return old;
        }
    }

    private abstract static class ModelEntry<K, V> implements Map.Entry<K, V> {
        public boolean equals(Object other) {
            return other instanceof Map.Entry
                    && Objects.equals(getKey(), ((Map.Entry<?, ?>) other).getKey())
                    && Objects.equals(getValue(), ((Map.Entry<?, ?>) other).getValue());
        }

        public int hashCode() { return Objects.hashCode(getKey()) ^ Objects.hashCode(getValue()); }
        public String toString() { return getKey() + "=" + getValue(); }
    }
}
