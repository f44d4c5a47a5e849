namespace AllocGen.Analyzers.Dataflow;

/// <summary>Things that a path can know of an object, beside its fields.</summary>
internal enum Fact
{
    /// <summary>The range in which tests have shown it to lie.</summary>
    Constraint,

    /// <summary>It was used, so it was alive.</summary>
    Used,

    /// <summary>It is an arena or a writer that was reset.</summary>
    Reset,
}

/// <summary>A value in a slot, in a field of an object or among its items; or a fact about an object. One key sorts all four.</summary>
/// <param name="key">The owner in the upper half, and which part of it in the lower. For a slot, its index.</param>
/// <param name="value">What is there.</param>
/// <param name="slot">The slot, if it is one.</param>
/// <param name="point">Where the value was put there. It is only for messages.</param>
internal sealed class Binding(long key, Value value, Slot? slot, ProgramPoint? point)
{
    private const int FirstField = 8;
    private const int FirstItem = 1 << 24;

    public long Key => key;

    public Value Value => value;

    public Slot? Slot => slot;

    public ProgramPoint? Point => point;

    /// <summary>The object that it belongs to, or zero for a slot.</summary>
    public int Owner => slot is null ? (int)(key >> 32) : 0;

    public bool IsFact => slot is null && Part < FirstField;

    public bool IsField => slot is null && Part is >= FirstField and < FirstItem;

    public bool IsItem => slot is null && Part >= FirstItem;

    public Fact Fact => (Fact)Part;

    public int FieldNumber => Part - FirstField;

    private int Part => (int)(key & int.MaxValue);

    public static long KeyOf(int owner, Fact fact) => ((long)owner << 32) + (int)fact;

    public static long KeyOfField(int owner, int field) => ((long)owner << 32) + FirstField + field;

    /// <summary>The items of an object are a set, so an item is its own key.</summary>
    public static long KeyOfItem(int owner, Value item) =>
        ((long)owner << 32) + FirstItem + (item.Id * 2) + (item.Kind == ValueKind.View ? 1 : 0);

    public Binding With(Value other) => new(key, other, slot, point);
}
