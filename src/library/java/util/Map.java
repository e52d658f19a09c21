package java.util;

import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import stryker.Check;

public interface Map<K, V> {
    int size();
    boolean isEmpty();
    boolean containsKey(Object key);
    boolean containsValue(Object value);
    V get(Object key);
    V put(K key, V value);
    V remove(Object key);
    void putAll(Map<? extends K, ? extends V> other);
    void clear();
    Set<K> keySet();
    Collection<V> values();
    Set<Map.Entry<K, V>> entrySet();

    interface Entry<K, V> {
        K getKey();
        V getValue();
        V setValue(V value);

        static <K extends Comparable<? super K>, V> Comparator<Map.Entry<K, V>> comparingByKey() {
            return (Map.Entry<K, V> a, Map.Entry<K, V> b) -> a.getKey().compareTo(b.getKey());
        }

        static <K, V extends Comparable<? super V>> Comparator<Map.Entry<K, V>> comparingByValue() {
            return (Map.Entry<K, V> a, Map.Entry<K, V> b) -> a.getValue().compareTo(b.getValue());
        }
    }

    default V getOrDefault(Object key, V otherwise) {
        return containsKey(key) ? get(key) : otherwise;
    }

    default void forEach(BiConsumer<? super K, ? super V> action) {
        Check.notNull(action);
        for (Map.Entry<K, V> entry : entrySet()) action.accept(entry.getKey(), entry.getValue());
    }

    default V putIfAbsent(K key, V value) {
        ModelMap.checkWrite(this, value);
        V old = ModelMap.read(this, key);
        return old == null ? ModelMap.write(this, key, value) : old;
    }

    default boolean remove(Object key, Object value) {
        ModelMap.checkWrite(this, this);
        if (!ModelMap.holds(this, key) || !Objects.equals(ModelMap.read(this, key), value)) return false;
        ModelMap.erase(this, key);
        return true;
    }

    default V replace(K key, V value) {
        ModelMap.checkWrite(this, value);
        return ModelMap.holds(this, key) ? ModelMap.write(this, key, value) : null;
    }

    default V computeIfAbsent(K key, Function<? super K, ? extends V> function) {
        Object version = ModelMap.beforeCompute(this, function);
        V old = ModelMap.read(this, key);
        if (old != null) return old;
        V value = function.apply(key);
        ModelMap.afterCompute(this, version);
        if (value != null) ModelMap.write(this, key, value);
        return value;
    }

    default V computeIfPresent(K key, BiFunction<? super K, ? super V, ? extends V> function) {
        ModelMap.beforeCompute(this, function);
        return ModelMap.read(this, key) == null ? null : compute(key, function);
    }

    default V compute(K key, BiFunction<? super K, ? super V, ? extends V> function) {
        Object version = ModelMap.beforeCompute(this, function);
        V value = function.apply(key, ModelMap.read(this, key));
        ModelMap.afterCompute(this, version);
        if (value == null) ModelMap.erase(this, key); else ModelMap.write(this, key, value);
        return value;
    }

    default V merge(K key, V added, BiFunction<? super V, ? super V, ? extends V> function) {
        Object version = ModelMap.beforeCompute(this, function);
        Check.notNull(added);
        V old = ModelMap.read(this, key);
        V value = old == null ? added : function.apply(old, added);
        ModelMap.afterCompute(this, version);
        if (value == null) ModelMap.erase(this, key); else ModelMap.write(this, key, value);
        return value;
    }

    static <K, V> Map<K, V> of() { return ModelMap.immutable(new Object[0]); }
    static <K, V> Map<K, V> of(K k1, V v1) { return ModelMap.immutable(new Object[] {k1, v1}); }
    static <K, V> Map<K, V> of(K k1, V v1, K k2, V v2) { return ModelMap.immutable(new Object[] {k1, v1, k2, v2}); }

    static <K, V> Map<K, V> of(K k1, V v1, K k2, V v2, K k3, V v3) {
        return ModelMap.immutable(new Object[] {k1, v1, k2, v2, k3, v3});
    }

    static <K, V> Map<K, V> of(K k1, V v1, K k2, V v2, K k3, V v3, K k4, V v4) {
        return ModelMap.immutable(new Object[] {k1, v1, k2, v2, k3, v3, k4, v4});
    }

    static <K, V> Map<K, V> of(K k1, V v1, K k2, V v2, K k3, V v3, K k4, V v4, K k5, V v5) {
        return ModelMap.immutable(new Object[] {k1, v1, k2, v2, k3, v3, k4, v4, k5, v5});
    }

    static <K, V> Map<K, V> of(K k1, V v1, K k2, V v2, K k3, V v3, K k4, V v4, K k5, V v5, K k6, V v6) {
        return ModelMap.immutable(new Object[] {k1, v1, k2, v2, k3, v3, k4, v4, k5, v5, k6, v6});
    }

    static <K, V> Map.Entry<K, V> entry(K key, V value) { return new MapViews.Fixed<K, V>(key, value); }

    static <K, V> Map<K, V> ofEntries(Map.Entry<? extends K, ? extends V>... entries) {
        Object[] pairs = new Object[2 * entries.length];
        for (int i = 0; i < entries.length; i++) {
            pairs[2 * i] = entries[i].getKey();
            pairs[2 * i + 1] = entries[i].getValue();
        }
        return ModelMap.immutable(pairs);
    }

    static <K, V> Map<K, V> copyOf(Map<? extends K, ? extends V> other) {
        HashMap<K, V> map = new HashMap<K, V>(other);
        if (map.containsKey(null) || map.containsValue(null)) throw new NullPointerException();
        return new ReadOnly.OfMap<K, V>(map, true);
    }
}
