from django import template

from moderation import queue

register = template.Library()

register.simple_tag(queue.size, name="queue_size")
