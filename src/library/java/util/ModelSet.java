package java.util;

abstract class ModelSet<E> extends ModelCollection<E> implements Set<E> {
    public boolean equals(Object other) {
        if (other == this) return true;
        return other instanceof Set && ((Set<?>) other).size() == size() && containsAll((Set<?>) other);
    }

    public int hashCode() {
        Object[] all = snapshot();
        int hash = 0;
        for (int i = 0; i < all.length; i++) hash += Objects.hashCode(all[i]);
        return hash;
    }
}
