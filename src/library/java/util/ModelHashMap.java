package java.util;

import java.io.Serializable;
import stryker.Check;
import stryker.Model;
import stryker.NonNull;
import stryker.Owned;

/** Public only because `ConcurrentHashMap` is in another package. */
public abstract class ModelHashMap<K, V> extends ModelMap<K, V> implements Serializable {
    @Owned @NonNull private K[] keys = (K[]) new Object[0];
    @Owned @NonNull private V[] values = (V[]) new Object[0];

    //@ invariant keys.length == values.length;
    //@ invariant (\forall int i; 0 <= i && i < keys.length; (\forall int j; 0 <= j && j < i; !keys[i].equals(keys[j]) && !keys[j].equals(keys[i])));

    protected ModelHashMap(int capacity) { Check.argument(capacity >= 0); }

    protected boolean refusesNull() { return false; }
    protected boolean isConcurrent() { return false; }

    final Object[] keyArray() { return keys; }
    final Object[] valueArray() { return values; }
    boolean isHashed() { return true; }

    final void setArrays(Object[] keys, Object[] values) {
        this.keys = (K[]) keys;
        this.values = (V[]) values;
    }

    final int find(Object key) {
        checkValue(key);
        int index = Elements.findKey(keys, key);
        return index < 0 ? -1 - keys.length : index;
    }

    final void checkValue(Object value) {
        if (refusesNull()) Check.notNull(value);
    }

    final void interfered() {
        if (isConcurrent()) throw Model.unsupported("changing a `ConcurrentHashMap` while iterating over it");
        super.interfered();
    }
}
