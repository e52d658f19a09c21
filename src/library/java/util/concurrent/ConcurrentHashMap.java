package java.util.concurrent;

public class ConcurrentHashMap<K, V> extends java.util.ModelHashMap<K, V> {
    public ConcurrentHashMap() { super(0); }
    public ConcurrentHashMap(int capacity) { super(capacity); }

    protected boolean refusesNull() { return true; }
    protected boolean isConcurrent() { return true; }
}
