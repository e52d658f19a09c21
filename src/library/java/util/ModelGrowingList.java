package java.util;

import java.io.Serializable;
import stryker.Model;
import stryker.NonNull;
import stryker.Owned;

abstract class ModelGrowingList<E> extends ModelList<E> implements Cloneable, Serializable {
    @Owned @NonNull private E[] elements;

    ModelGrowingList(Object[] elements) {
        this.elements = (E[]) elements;
    }

    final Object[] contents() { return elements; }
    final void replace(Object[] contents) { elements = (E[]) contents; }

    public Object clone() {
        ModelGrowingList<E> clone = (ModelGrowingList<E>) Model.shallowClone(this);
        clone.replace(Elements.copy(elements));
        return clone;
    }
}
