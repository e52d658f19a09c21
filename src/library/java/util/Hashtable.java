package java.util;

public class Hashtable<K, V> extends ModelHashMap<K, V> {
    public Hashtable() { super(0); }
    public Hashtable(int capacity) { super(capacity); }

    protected boolean refusesNull() { return true; }

    public boolean contains(Object value) { return containsValue(value); }
}
