package java.util;

import stryker.Check;

public interface Set<E> extends Collection<E> {
    static <E> Set<E> of(E... elements) {
        HashSet<E> set = new HashSet<E>();
        for (int i = 0; i < elements.length; i++) {
            Check.notNull(elements[i]);
            Check.argument(set.add(elements[i]));
        }
        return new ReadOnly.OfSet<E>(set, true);
    }

    static <E> Set<E> copyOf(Collection<? extends E> other) {
        HashSet<E> set = new HashSet<E>(other);
        if (set.contains(null)) throw new NullPointerException();
        return new ReadOnly.OfSet<E>(set, true);
    }
}
