package java.util;

import stryker.NonNull;
import stryker.Owned;

public class TreeMap<K, V> extends ModelMap<K, V> implements SortedMap<K, V> {
    @Owned @NonNull private K[] keys = (K[]) new Object[0];
    @Owned @NonNull private V[] values = (V[]) new Object[0];
    private Comparator<? super K> comparator;
    private UnknownOrder order;

    //@ invariant order == null || keys.length == 0;
    //@ invariant comparator == null && keys.length == values.length;
    //@ invariant (\forall int i; 1 <= i && i < keys.length; Elements.compare(null, keys[i - 1], keys[i]) < 0);

    public TreeMap() {}
    public TreeMap(Comparator<? super K> comparator) { this.comparator = comparator; }
    public TreeMap(Map<? extends K, ? extends V> other) { putAll(other); }

    public TreeMap(SortedMap<K, ? extends V> other) {
        comparator = ((TreeMap<K, ? extends V>) ReadOnly.modelled(other)).comparator;
        putAll(other);
    }

    final Object[] keyArray() { UnknownOrder.refuse(order); return keys; }
    final Object[] valueArray() { UnknownOrder.refuse(order); return values; }
    final int find(Object key) { return Elements.search(keyArray(), key, comparator); }

    final void setArrays(Object[] keys, Object[] values) {
        this.keys = (K[]) keys;
        this.values = (V[]) values;
    }

    final void insert(int index, Object key, Object value) {
        if (isEmpty()) Elements.compare(comparator, key, key);
        setArrays(Elements.with(keys, index, key), Elements.with(values, index, value));
    }

    public K firstKey() { Elements.checkAny(size()); return keys[0]; }
    public K lastKey() { Elements.checkAny(size()); return keys[size() - 1]; }
    public K lowerKey(K key) { return neighbour(key, false, false); }
    public K floorKey(K key) { return neighbour(key, false, true); }
    public K ceilingKey(K key) { return neighbour(key, true, true); }
    public K higherKey(K key) { return neighbour(key, true, false); }

    private K neighbour(K key, boolean above, boolean inclusive) {
        return isEmpty() ? null : (K) Elements.neighbour(keys, find(key), above, inclusive);
    }
}
