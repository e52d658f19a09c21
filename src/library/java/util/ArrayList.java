package java.util;

import java.util.function.UnaryOperator;
import stryker.Check;
import stryker.Entry;

@Entry
public class ArrayList<E> extends ModelGrowingList<E> implements RandomAccess {
    public ArrayList() {
        super(new Object[0]);
    }

    public ArrayList(int capacity) {
        this();
        Check.argument(capacity >= 0);
    }

    public ArrayList(Collection<? extends E> other) {
        super(Elements.copy(other.toArray()));
    }

    public void sort(Comparator<? super E> comparator) {
        Object[] sorted = Elements.copy(contents());
        Arrays.sort((E[]) sorted, comparator);
        replace(sorted);
    }

    /** Like `sort`, it counts as a change of structure. */
    public void replaceAll(UnaryOperator<E> operator) {
        super.replaceAll(operator);
        replace(Elements.copy(contents()));
    }

    public void ensureCapacity(int capacity) {}

    public void trimToSize() {
        replace(Elements.copy(contents()));
    }
}
