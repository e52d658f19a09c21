package java.util;

import java.io.Serializable;
import stryker.Check;
import stryker.Entry;
import stryker.Model;
import stryker.NonNull;
import stryker.Owned;

@Entry
public class HashSet<E> extends ModelSet<E> implements Cloneable, Serializable {
    @Owned @NonNull private E[] elements = (E[]) new Object[0];

    //@ invariant (\forall int i; 0 <= i && i < elements.length; (\forall int j; 0 <= j && j < i; !elements[i].equals(elements[j]) && !elements[j].equals(elements[i])));

    public HashSet() {}
    public HashSet(int capacity) { Check.argument(capacity >= 0); }
    public HashSet(int capacity, float loadFactor) { Check.argument(capacity >= 0 && loadFactor > 0); }
    public HashSet(Collection<? extends E> other) { addAll(other); }

    final Object[] contents() { return elements; }
    final void replace(Object[] contents) { elements = (E[]) contents; }
    final int find(Object element) { return Elements.findKey(elements, element); }
    boolean isHashed() { return true; }

    public boolean add(E element) {
        if (find(element) >= 0) return false;
        replace(Elements.appended(elements, element));
        return true;
    }

    public Object clone() {
        HashSet<E> clone = (HashSet<E>) Model.shallowClone(this);
        clone.replace(Elements.copy(elements));
        return clone;
    }
}
