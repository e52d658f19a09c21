package stryker;

/** What a model cannot say in Java. The lowering replaces each call. */
public final class Model {
    /** Copies between arrays, with no checks; they may overlap. */
    public static native void copy(Object source, int from, Object target, int to, int count);

    public static native <T> T[] newArrayLike(T[] array, int length);

    /** The length of any array, or -1 for another object. */
    public static native int length(Object object);

    public static native Object shallowClone(Object object);

    public static native boolean sameClass(Object a, Object b);

    public static native int bits(float value);

    public static native long bits(double value);

    public static native float fromBits(int bits);

    public static native double fromBits(long bits);

    public static native double sqrt(double value);

    /** The JVM may do otherwise from here on, so a later failure proves nothing. */
    public static native void inexact(String why);

    /** Any value between the two, both included. The run is inexact from here on. */
    public static native int anyInt(int low, int high);

    /** Any value, but always the same for one object. The run is inexact from here on. */
    public static native int identityHash(Object object);

    /** Never returns. Its result lets a model write `throw Model.unsupported("what")`. */
    public static native RuntimeException unsupported(String what);
}
