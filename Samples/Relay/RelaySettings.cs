using AllocGen;
using Microsoft.Extensions.Configuration;

namespace Relay;

[BufferManager]
public sealed partial class RelayBuffers;

/// <summary>The "Relay" section of appsettings.json.</summary>
public sealed class RelaySettings
{
    public ushort PublisherPort { get; set; }

    public ushort SubscriberPort { get; set; }

    public int MaxMessageBytes { get; set; }

    /// <summary>How many messages may wait for one subscriber.</summary>
    public int QueueLength { get; set; }

    /// <summary>How long a subscriber's full queue may hold a publisher up before that subscriber is dropped.</summary>
    public TimeSpan Patience { get; set; }

    public BufferManagerOptions Buffers { get; } = new();

    /// <summary>Reads the file beside the program, and then arguments such as <c>--Relay:QueueLength 8</c>.</summary>
    public static RelaySettings Read(string[] args)
    {
        var settings = new RelaySettings();
        new ConfigurationBuilder().AddJsonFile("appsettings.json").AddCommandLine(args).Build()
            .GetRequiredSection("Relay").Bind(settings, binder => binder.ErrorOnUnknownConfiguration = true);
        return settings is { MaxMessageBytes: > 0, QueueLength: > 0, Patience: { Ticks: > 0, Days: 0 } }
            ? settings
            : throw new ArgumentException("Make MaxMessageBytes, QueueLength and Patience above zero, and Patience less than a day.");
    }
}
