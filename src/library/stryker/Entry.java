package stryker;

/** On entry, a reference of an interface or abstract type that this class has holds this class. */
public @interface Entry {}
