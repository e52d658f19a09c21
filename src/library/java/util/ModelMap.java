package java.util;

import java.util.function.BiConsumer;
import stryker.Check;

/** What all modelled maps share: two parallel arrays, both replaced when a key comes or goes. */
abstract class ModelMap<K, V> implements Map<K, V> {
    abstract Object[] keyArray();
    abstract Object[] valueArray();

    /** The index of the key, or else `-1 - i` where it would go in at `i`. */
    abstract int find(Object key);

    void setArrays(Object[] keys, Object[] values) { throw new UnsupportedOperationException(); }
    boolean isHashed() { return false; }
    void interfered() { throw new ConcurrentModificationException(); }
    void checkWritable() {}
    void checkViewWritable() { checkWritable(); }
    void checkValue(Object value) {}

    final void removeAt(int index) {
        setArrays(Elements.without(keyArray(), index), Elements.without(valueArray(), index));
    }

    final boolean removeMarked(boolean[] doomed) {
        Object[] kept = ModelCollection.unmarked(keyArray(), doomed);
        if (kept.length == doomed.length) return false;
        setArrays(kept, ModelCollection.unmarked(valueArray(), doomed));
        return true;
    }

    static void checkWrite(Map<?, ?> map, Object value) {
        if (!(map instanceof ModelMap)) return;
        ((ModelMap<?, ?>) map).checkWritable();
        ((ModelMap<?, ?>) map).checkValue(value);
    }

    static Object beforeCompute(Map<?, ?> map, Object function) {
        checkWrite(map, map);
        Check.notNull(function);
        return map instanceof ModelMap ? ((ModelMap<?, ?>) map).keyArray() : null;
    }

    static void afterCompute(Map<?, ?> map, Object version) {
        if (version != null && ((ModelMap<?, ?>) map).keyArray() != version) ((ModelMap<?, ?>) map).interfered();
    }

    // The JDK's maps serve `merge` and its like directly, so a subclass's overrides play no part.
    static boolean holds(Map<?, ?> map, Object key) {
        return map instanceof ModelMap ? ((ModelMap<?, ?>) map).find(key) >= 0 : map.containsKey(key);
    }

    static <K, V> V read(Map<K, V> map, Object key) {
        return map instanceof ModelMap ? ((ModelMap<K, V>) map).valueOr(key, null) : map.get(key);
    }

    static <K, V> V write(Map<K, V> map, K key, V value) {
        return map instanceof ModelMap ? ((ModelMap<K, V>) map).store(key, value) : map.put(key, value);
    }

    static <K, V> V erase(Map<K, V> map, Object key) {
        return map instanceof ModelMap ? ((ModelMap<K, V>) map).drop(key) : map.remove(key);
    }

    static <K, V> Map<K, V> immutable(Object[] pairs) {
        HashMap<K, V> map = new HashMap<K, V>();
        Elements.withoutNull(pairs);
        for (int i = 0; i < pairs.length; i += 2) Check.argument(map.put((K) pairs[i], (V) pairs[i + 1]) == null);
        return new ReadOnly.OfMap<K, V>(map, true);
    }

    public int size() { return keyArray().length; }
    public boolean isEmpty() { return keyArray().length == 0; }
    public boolean containsKey(Object key) { return find(key) >= 0; }
    public V get(Object key) { return valueOr(key, null); }
    public V getOrDefault(Object key, V otherwise) { return valueOr(key, otherwise); }
    public V put(K key, V value) { return store(key, value); }
    public V remove(Object key) { return drop(key); }
    public Set<K> keySet() { return new MapViews.Keys<K>(this); }
    public Collection<V> values() { return new MapViews.Values<V>(this); }
    public Set<Map.Entry<K, V>> entrySet() { return new MapViews.Entries<K, V>(this); }

    final V valueOr(Object key, V otherwise) {
        int index = find(key);
        return index < 0 ? otherwise : (V) valueArray()[index];
    }

    public boolean containsValue(Object value) {
        checkValue(value);
        Object[] values = valueArray();
        for (int i = 0; i < values.length; i++) {
            if (Objects.equals(value, values[i])) return true;
        }
        return false;
    }

    final V store(K key, V value) {
        checkWritable();
        checkValue(value);
        int index = find(key);
        if (index < 0) {
            insert(-1 - index, key, value);
            return null;
        }
        V old = (V) valueArray()[index];
        valueArray()[index] = value;
        return old;
    }

    void insert(int index, Object key, Object value) {
        setArrays(Elements.appended(keyArray(), key), Elements.appended(valueArray(), value));
    }

    final V drop(Object key) {
        checkWritable();
        int index = find(key);
        if (index < 0) return null;
        V old = (V) valueArray()[index];
        removeAt(index);
        return old;
    }

    public void putAll(Map<? extends K, ? extends V> other) {
        checkWritable();
        Object[] entries = isHashed() ? ModelCollection.unordered(other.entrySet()) : other.entrySet().toArray();
        for (int i = 0; i < entries.length; i++) {
            Map.Entry<K, V> entry = (Map.Entry<K, V>) entries[i];
            if (this instanceof HashMap) store(entry.getKey(), entry.getValue());
            else put(entry.getKey(), entry.getValue());
        }
    }

    public void clear() {
        setArrays(new Object[0], new Object[0]);
    }

    public void forEach(BiConsumer<? super K, ? super V> action) {
        Check.notNull(action);
        Object[] keys = keyArray();
        int[] order = new MapViews.Keys<K>(this).order();
        for (int i = 0; i < keys.length; i++) {
            action.accept((K) keys[order[i]], (V) valueArray()[order[i]]);
            if (keyArray() != keys) interfered();
        }
    }

    public boolean equals(Object object) {
        if (object == this) return true;
        if (!(object instanceof Map) || ((Map<?, ?>) object).size() != size()) return false;
        Map<?, ?> other = (Map<?, ?>) object;
        Object[] keys = keyArray();
        try {
            for (int i = 0; i < keys.length; i++) {
                if (!other.containsKey(keys[i]) || !Elements.matches(valueArray()[i], other.get(keys[i]))) return false;
            }
        } catch (ClassCastException | NullPointerException refused) {
            return false;
        }
        return true;
    }

    public int hashCode() { return entrySet().hashCode(); }

    public String toString() {
        Object[] entries = entrySet().toArray();
        String text = "{";
        for (int i = 0; i < entries.length; i++) text = text + (i == 0 ? "" : ", ") + entries[i];
        return text + "}";
    }
}
