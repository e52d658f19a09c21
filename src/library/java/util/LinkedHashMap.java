package java.util;

public class LinkedHashMap<K, V> extends HashMap<K, V> {
    public LinkedHashMap() {}
    public LinkedHashMap(int capacity) { super(capacity); }
    public LinkedHashMap(Map<? extends K, ? extends V> other) { super(other); }

    boolean isHashed() { return false; }

    void insert(int index, Object key, Object value) {
        super.insert(index, key, value);
        Map.Entry<K, V> eldest = new MapViews.Entries<K, V>(this).at(0);
        if (removeEldestEntry(eldest)) drop(eldest.getKey());
    }

    protected boolean removeEldestEntry(Map.Entry<K, V> eldest) { return false; }
}
