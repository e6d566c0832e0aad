.. Written by `make docs`.

.. list-table::
   :header-rows: 1

   * - Attribute
     - Default
     - Range
     - Origin
     - Meaning
   * - ``AdvertInterval``
     - 1s
     - a time from 10ms to 3600s
     - our choice
     - The shortest time between a node's regular adverts. Among slow nodes it is up to 16 times as long. All nodes need the same.
   * - ``AllowedAdvertLoss``
     - 2
     - a whole number from 1 to 100
     - our choice
     - How often a next hop is asked for an overdue advert before it is given up.
   * - ``SearchTimeout``
     - 500ms
     - a time from 1ms to 60s
     - our choice
     - How long the first flood waits for its answer. The wait doubles three times.
   * - ``ImprovementInterval``
     - 1s
     - a time from 10ms to 3600s
     - our choice
     - How long a route's cost must stay high before its source searches for a better one.
   * - ``SessionTimeout``
     - 2s
     - a time from 10ms to 3600s
     - our choice
     - A destination is no longer advertised when it has had no packet for this long.
   * - ``BroadcastJitter``
     - 10ms
     - a time from 0s to 1s
     - our choice
     - The longest random wait before a short broadcast, or an answer to one.
   * - ``MaxQueueLen``
     - 64
     - a whole number from 1 to 65536
     - our choice
     - The most packets that wait for routes.
   * - ``MaxQueueTime``
     - 30s
     - a time from 1ms to 3600s
     - our choice
     - The longest that a packet waits for a route.
   * - ``PredictLinks``
     - true
     - true or false
     - our choice
     - Whether a link costs more when its signal is about to fade out.
   * - ``OfferRoutes``
     - true
     - true or false
     - our choice
     - Whether a neighbour of a route in use offers a better one unasked.
   * - ``ThinFloods``
     - true
     - true or false
     - our choice
     - Whether a node that has heard a few copies of a search does not pass it on.
   * - ``Pushback``
     - true
     - true or false
     - our choice
     - Whether a source drops a share of its packets while queues on their route overflow. TCP and packets with precedence are spared.
   * - ``DropCopies``
     - true
     - true or false
     - our choice
     - Whether a relay drops a packet that it has had already.
   * - ``LinkPatience``
     - 4
     - a whole number from 0 to 100
     - our choice
     - How many failed frames in a row are put down to congestion, on a link whose signal is not fading out. Behind a long queue, eight times as many.
   * - ``SignalLifetime``
     - 0s
     - a time from 0s to 3600s
     - our choice
     - ``LinkPatience`` holds only for a neighbour that was heard within this time. 0 is no limit.
   * - ``MaxBacklog``
     - 200ms
     - a time from 0s to 60s
     - our choice
     - Packets without precedence are dropped while a Wi-Fi queue stays longer than this, but of TCP only two a second. 0 is no limit.
   * - ``DetectionPower``
     - -82
     - a number from -200 to 100
     - our choice
     - The least power that the radio receives, in dBm. At the default, a Wi-Fi radio is asked.
