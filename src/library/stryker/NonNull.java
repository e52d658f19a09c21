package stryker;

/** On entry, this field is not null, and if it is an array neither are its elements. */
public @interface NonNull {}
