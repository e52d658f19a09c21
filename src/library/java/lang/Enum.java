package java.lang;

import java.io.Serializable;
import stryker.Model;

public abstract class Enum<E extends Enum<E>> implements Comparable<E>, Serializable {
    private final String name;
    private final int ordinal;

    protected Enum(String name, int ordinal) {
        this.name = name;
        this.ordinal = ordinal;
    }

    public static <T extends Enum<T>> T valueOf(Class<T> type, String name) {
        throw Model.unsupported("`Enum.valueOf` with a `Class`");
    }

    public final String name() {
        return name;
    }

    public final int ordinal() {
        return ordinal;
    }

    public String toString() {
        return name;
    }

    public final boolean equals(Object other) {
        return this == other;
    }

    public final int hashCode() {
        return Model.identityHash(this);
    }

    public final int compareTo(E other) {
        return ordinal - other.ordinal();
    }
}
