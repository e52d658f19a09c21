package java.util;

import stryker.Check;
import stryker.Model;

/** The arrays inside collections. Each is exactly as long as its collection. */
final class Elements {
    static Object[] slice(Object[] all, int from, int to) {
        Object[] slice = new Object[to - from];
        Model.copy(all, from, slice, 0, to - from);
        return slice;
    }

    static Object[] copy(Object[] all) {
        return slice(all, 0, all.length);
    }

    static Object[] appended(Object[] all, Object element) {
        Object[] longer = new Object[all.length + 1];
        Model.copy(all, 0, longer, 0, all.length);
        longer[all.length] = element;
        return longer;
    }

    static Object[] with(Object[] all, int index, Object element) {
        return splice(all, index, index, new Object[] {element});
    }

    static Object[] without(Object[] all, int index) {
        Object[] shorter = new Object[all.length - 1];
        Model.copy(all, 0, shorter, 0, index);
        Model.copy(all, index + 1, shorter, index, shorter.length - index);
        return shorter;
    }

    static Object[] splice(Object[] all, int from, int to, Object[] middle) {
        Object[] spliced = new Object[all.length - (to - from) + middle.length];
        Model.copy(all, 0, spliced, 0, from);
        Model.copy(middle, 0, spliced, from, middle.length);
        Model.copy(all, to, spliced, from + middle.length, all.length - to);
        return spliced;
    }

    static Object[] withoutNull(Object[] all) {
        for (int i = 0; i < all.length; i++) Check.notNull(all[i]);
        return copy(all);
    }

    static void checkAny(int size) {
        if (size == 0) throw new NoSuchElementException();
    }

    /** As lists compare: by `equals`, even an element with itself. */
    static boolean matches(Object wanted, Object element) {
        return wanted == null ? element == null : wanted.equals(element);
    }

    /** Keys that are equal but for their hash codes are different keys. */
    static boolean sameKey(Object wanted, Object key) {
        if (wanted == key) return true;
        if (wanted == null || key == null || !wanted.equals(key)) return false;
        return wanted instanceof String || wanted instanceof Integer || wanted instanceof Long
                || wanted.hashCode() == key.hashCode();
    }

    static int findKey(Object[] keys, Object wanted) {
        for (int i = 0; i < keys.length; i++) {
            if (sameKey(wanted, keys[i])) return i;
        }
        return -1;
    }

    /** In the natural order if there is no comparator. */
    static int compare(Comparator<?> comparator, Object a, Object b) {
        if (comparator == null) return ((Comparable<Object>) a).compareTo(b);
        return ((Comparator<Object>) comparator).compare(a, b);
    }

    /** The index of the key among sorted keys, or else `-1 - i` where it would go in at `i`. */
    static int search(Object[] keys, Object wanted, Comparator<?> comparator) {
        if (comparator == null) Check.notNull((Comparable<?>) wanted);
        if (!(wanted instanceof String || wanted instanceof Number) || comparator != null) checkOrder(keys, comparator);
        for (int i = 0; i < keys.length; i++) {
            int order = compare(comparator, wanted, keys[i]);
            if (order <= 0) return order == 0 ? i : -1 - i;
        }
        return -1 - keys.length;
    }

    /** What the JDK finds among keys that have changed places depends on the shape of its tree. */
    private static void checkOrder(Object[] keys, Comparator<?> comparator) {
        for (int i = 1; i < keys.length; i++) {
            if (compare(comparator, keys[i - 1], keys[i]) >= 0) throw Model.unsupported("a sorted set or map whose keys are out of order");
        }
    }

    /** The key nearest to what `search` found, on one side of it, or null. */
    static Object neighbour(Object[] keys, int found, boolean above, boolean inclusive) {
        int index = above ? -1 - found : -2 - found;
        if (found >= 0) index = inclusive ? found : above ? found + 1 : found - 1;
        return index < 0 || index >= keys.length ? null : keys[index];
    }
}
