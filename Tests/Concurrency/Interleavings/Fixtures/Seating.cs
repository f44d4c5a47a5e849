namespace AllocGen.Tests;

/// <summary>Where a source's free buffers are when a race begins.</summary>
public enum Seating
{
    /// <summary>On the shared stack.</summary>
    Stacked,

    /// <summary>In thread 0's ring, which claims by a swap.</summary>
    Contested,

    /// <summary>In thread 0's ring, which earns its plain claims in its next claim or two.</summary>
    NearlyBiased,

    /// <summary>In thread 0's ring, which claims by a plain store until it is robbed.</summary>
    Biased,
}

/// <summary>The data of a theory that runs once for each <see cref="Seating"/>.</summary>
internal sealed class EachSeatingAttribute() : ClassDataAttribute(typeof(Rows))
{
    private sealed class Rows() : TheoryData<Seating>(Enum.GetValues<Seating>());
}
