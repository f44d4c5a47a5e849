namespace AllocGen;

/// <summary>A manager's limits, from its options where they are set and otherwise from its attribute. Every size is in bytes.</summary>
internal readonly record struct ManagerLimits(int Count, int Size, long MaxBytes, long MaxRetainedBytes, int IdleSeconds)
{
    private const int MaxCount = 1 << 24;

    /// <summary>Reads each option once, and checks the result as the compiler checks the attribute.</summary>
    public static ManagerLimits Read(
        string manager, BufferManagerAttribute policy, BufferManagerOptions? options, BufferLayout layout, int elementSize)
    {
        long Checked(string name, long value, long least, long most, string remedy) => value >= least && value <= most
            ? value
            : throw new ArgumentOutOfRangeException(nameof(options), value, $"{manager} cannot have a {name} of {value}. {remedy}.");

        long NotNegative(string name, long value) => Checked(name, value, 0, long.MaxValue, "Use 0 or more");

        long mostElements = (int.MaxValue - layout.CapacityFor(0)) / elementSize;
        int count = (int)Checked(nameof(Count), options?.Count ?? policy.Count, 0, MaxCount, $"Use 0 to {MaxCount}");
        int size = elementSize * (int)Checked(nameof(Size), options?.Size ?? policy.Size, 0, mostElements, $"Use 0 to {mostElements}");
        long budget = NotNegative(nameof(MaxBytes), options?.MaxBytes ?? policy.MaxBytes);
        if (budget != 0)
        {
            long least = layout.CapacityFor(size);
            Checked(nameof(MaxBytes), budget, least, long.MaxValue,
                $"Raise it to {least}, the bytes in one buffer (Prefix + Size + Padding), or use 0 for no budget");
        }

        return new(
            count,
            size,
            budget,
            NotNegative(nameof(MaxRetainedBytes), options?.MaxRetainedBytes ?? policy.MaxRetainedBytes),
            (int)NotNegative(nameof(IdleSeconds), options?.IdleSeconds ?? policy.IdleSeconds));
    }
}
