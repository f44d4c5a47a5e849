namespace AllocGen.Analyzers.Values;

/// <summary>A place that holds a value: a variable, a temporary, or an expression that may be tested again.</summary>
internal sealed class Slot(int index, string name)
{
    /// <summary>Stands for any value that is of no interest. It is always unknown.</summary>
    public static readonly Slot None = new(0, "_");

    private SortedSet<int>? _thresholds;

    /// <summary>Below zero for a temporary, which lasts for one statement.</summary>
    public int Index => index;

    /// <summary>Everything that a number or flag in it can be.</summary>
    public Value Domain { get; init; } = Value.Anything;

    /// <summary>Whether it is a local or a parameter of the function.</summary>
    public bool IsVariable { get; init; }

    /// <summary>Whether other code can change it.</summary>
    public bool IsVolatile { get; init; }

    /// <summary>Whether it is still read after the function's last statement.</summary>
    public bool IsPinned { get; set; }

    /// <summary>The first and last block in which a variable is in scope.</summary>
    public (int First, int Last) Scope { get; set; } = (0, int.MaxValue);

    /// <summary>For a volatile slot, the blocks that test it.</summary>
    public List<int> TestedIn { get; } = [];

    /// <summary>Notes that code tells this range from the numbers around it.</summary>
    public void Distinguish(Value range)
    {
        if (this == None || index < 0) return;
        _thresholds ??= [0, 1];

        // One step beyond each bound is kept too, since a counter may be moved before it is tested.
        if (range.Low > Value.Least + 1) _thresholds.UnionWith([range.Low - 1, range.Low]);
        if (range.High is >= Value.Least and < int.MaxValue - 1) _thresholds.UnionWith([range.High + 1, range.High + 2]);
    }

    /// <summary>Rounds a range outwards to the bounds that code tests, so that a counter takes few values and its loop settles.</summary>
    public Value Widen(Value range)
    {
        (int low, int high) = (Value.Least, int.MaxValue);
        foreach (int threshold in _thresholds ??= [0, 1])
        {
            if (threshold <= range.Low) low = threshold;
            if (threshold > range.High) high = Math.Min(high, threshold - 1);
        }

        return Value.Between(low, high);
    }

    public override string ToString() => name;
}
