namespace AllocGen.Analyzers.Flow;

/// <summary>A place that holds a value: a variable, a field, a condition that may be tested again, or a temporary.</summary>
internal sealed class Slot(int index)
{
    /// <summary>Stands for any value that is of no interest. It is always unknown.</summary>
    public static readonly Slot None = new(0);

    /// <summary>Below zero for a temporary, which lasts for one statement.</summary>
    public int Index => index;

    /// <summary>Everything that a number or flag in it can be.</summary>
    public Value Domain { get; init; } = Value.Between(int.MinValue, int.MaxValue);

    /// <summary>Whether it is a local or a parameter of the function.</summary>
    public bool IsVariable { get; init; }

    /// <summary>Whether other code can change it.</summary>
    public bool IsVolatile { get; init; }

    /// <summary>Whether it is still read after the function's last statement.</summary>
    public bool IsPinned { get; set; }

    /// <summary>The first and last block in which a variable is in scope.</summary>
    public (int First, int Last) Scope { get; set; } = (0, int.MaxValue);

    /// <summary>The last block that tests it.</summary>
    public int LastTest { get; set; } = -1;
}
