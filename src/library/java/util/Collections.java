package java.util;

import stryker.Check;
import stryker.Model;

public final class Collections {
    public static <T> List<T> emptyList() { return new FixedLists.Copies<T>(new Object[0]); }
    public static <T> Set<T> emptySet() { return new ReadOnly.TinySet<T>(new Object[0]); }
    public static <K, V> Map<K, V> emptyMap() { return new ReadOnly.EmptyMap<K, V>(); }
    public static <T> List<T> singletonList(T element) { return new FixedLists.Singleton<T>(element); }
    public static <T> Set<T> singleton(T element) { return new ReadOnly.TinySet<T>(new Object[] {element}); }
    public static <T> Collection<T> unmodifiableCollection(Collection<? extends T> viewed) { return new ReadOnly.OfCollection<T>(viewed); }
    public static <T> List<T> unmodifiableList(List<? extends T> viewed) { return new ReadOnly.OfList<T>(viewed); }
    public static <T> Set<T> unmodifiableSet(Set<? extends T> viewed) { return new ReadOnly.OfSet<T>(viewed, false); }
    public static <K, V> Map<K, V> unmodifiableMap(Map<? extends K, ? extends V> viewed) { return new ReadOnly.OfMap<K, V>(viewed, false); }
    public static <T extends Comparable<? super T>> void sort(List<T> list) { list.sort(null); }
    public static <T> void sort(List<T> list, Comparator<? super T> order) { list.sort(order); }
    public static <T> Comparator<T> reverseOrder() { return (T a, T b) -> Elements.compare(null, b, a); }
    public static <T extends Comparable<? super T>> T min(Collection<? extends T> all) { return (T) extreme(all, null, false); }
    public static <T extends Comparable<? super T>> T max(Collection<? extends T> all) { return (T) extreme(all, null, true); }
    public static <T> T min(Collection<? extends T> all, Comparator<? super T> order) { return (T) extreme(all, order, false); }
    public static <T> T max(Collection<? extends T> all, Comparator<? super T> order) { return (T) extreme(all, order, true); }

    private static Object extreme(Collection<?> collection, Comparator<?> comparator, boolean greatest) {
        Object[] all = collection.toArray();
        Elements.checkAny(all.length);
        Object best = all[0];
        for (int i = 1; i < all.length; i++) {
            int order = Elements.compare(comparator, all[i], best);
            if (greatest ? order > 0 : order < 0) best = all[i];
        }
        return best;
    }

    public static <T> List<T> nCopies(int count, T element) {
        Check.argument(count >= 0);
        Object[] copies = new Object[count];
        Arrays.fill(copies, element);
        return new FixedLists.Copies<T>(copies);
    }

    public static void swap(List<?> list, int i, int j) {
        List<Object> any = (List<Object>) list;
        any.set(i, any.set(j, any.get(i)));
    }

    public static void reverse(List<?> list) {
        Object[] all = list.toArray();
        for (int i = 0; 2 * i + 1 < all.length; i++) swap(list, i, all.length - 1 - i);
    }

    public static void shuffle(List<?> list) {
        Object[] all = list.toArray();
        for (int i = 1; i < all.length; i++) swap(list, i, Model.anyInt(0, i));
    }

    public static <T> boolean addAll(Collection<? super T> collection, T... elements) {
        boolean changed = false;
        for (int i = 0; i < elements.length; i++) changed |= collection.add(elements[i]);
        return changed;
    }

    public static int frequency(Collection<?> collection, Object element) {
        Object[] all = ModelCollection.unordered(collection);
        int count = 0;
        for (int i = 0; i < all.length; i++) {
            if (Elements.matches(element, all[i])) count++;
        }
        return count;
    }

    public static boolean disjoint(Collection<?> a, Collection<?> b) {
        // Only one of the two is asked, which shows where it refuses null or has an order of its own.
        boolean asksFirst = a instanceof Set || !(b instanceof Set) && a.size() > b.size();
        Collection<?> asked = asksFirst ? a : b;
        Check.notNull(asked);
        Object[] all = (asksFirst ? b : a).toArray();
        for (int i = 0; i < all.length; i++) {
            if (asked.contains(all[i])) return false;
        }
        return true;
    }

    public static <T> int binarySearch(List<? extends Comparable<? super T>> list, T key) {
        return Arrays.binarySearch(list.toArray(), key);
    }
}
