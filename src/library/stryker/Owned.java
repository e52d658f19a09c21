package stryker;

/** On entry, no other variable refers to this field's object. */
public @interface Owned {}
