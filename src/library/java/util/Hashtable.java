package java.util;

import java.util.function.BiFunction;

public class Hashtable<K, V> extends ModelHashMap<K, V> {
    public Hashtable() { super(0); }
    public Hashtable(int capacity) { super(capacity); }

    protected boolean refusesNull() { return true; }

    public boolean contains(Object value) { return containsValue(value); }

    /** Alone among the maps, it takes a null to merge. */
    public V merge(K key, V added, BiFunction<? super V, ? super V, ? extends V> function) {
        Objects.requireNonNull(function);
        return compute(key, (K same, V old) -> old == null ? added : function.apply(old, added));
    }
}
