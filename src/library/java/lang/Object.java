package java.lang;

import stryker.Deliberate;
import stryker.Model;

public class Object {
    public Object() {}

    public final native Class<?> getClass();

    public boolean equals(Object other) {
        return this == other;
    }

    public int hashCode() {
        return Model.identityHash(this);
    }

    public String toString() {
        return String.unknown();
    }

    @Deliberate
    protected Object clone() throws CloneNotSupportedException {
        if (!(this instanceof Cloneable)) throw new CloneNotSupportedException(String.unknown());
        return Model.shallowClone(this);
    }
}
