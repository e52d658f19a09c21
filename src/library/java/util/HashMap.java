package java.util;

import stryker.Check;
import stryker.Entry;
import stryker.Model;

@Entry
public class HashMap<K, V> extends ModelHashMap<K, V> implements Cloneable {
    public HashMap() { super(0); }
    public HashMap(int capacity) { super(capacity); }

    public HashMap(int capacity, float loadFactor) {
        super(capacity);
        Check.argument(loadFactor > 0);
    }

    public HashMap(Map<? extends K, ? extends V> other) {
        super(0);
        putAll(other);
    }

    public Object clone() {
        HashMap<K, V> clone = (HashMap<K, V>) Model.shallowClone(this);
        clone.setArrays(Elements.copy(keyArray()), Elements.copy(valueArray()));
        return clone;
    }
}
